//! The directives that only compilers write: named sections, `.local` and `.set` options.

use super::Reader;
use super::lexer::Token;
use crate::asm::item::{Directive, ItemKind, Name};
use crate::program::{Dialect, Section};
use crate::source::Span;

/// `None` is a section that is not loaded, such as debugging information.
type Destination = Option<Section>;

pub struct State {
    section: Destination,
    previous_section: Destination,
    fills_slots: bool,
    /// What `.set push` saved of `fills_slots`.
    pushed: Vec<bool>,
    /// The name of the last `.local`, which the `.comm` after it declares.
    local: Option<Name>,
}

impl Default for State {
    fn default() -> State {
        let text = Some(Section::Text);
        State {
            section: text,
            previous_section: text,
            fills_slots: true,
            pushed: Vec::new(),
            local: None,
        }
    }
}

fn destination(section: &str) -> Destination {
    const NOT_LOADED: [&str; 7] =
        [".debug", ".mdebug", ".note", ".comment", ".eh_frame", ".pdr", ".gnu.attributes"];
    match section {
        _ if NOT_LOADED.iter().any(|prefix| section.starts_with(prefix)) => None,
        _ if section.starts_with(".text") => Some(Section::Text),
        _ => Some(Section::Data),
    }
}

impl Reader<'_> {
    /// Whether the statement belongs to a section that is not loaded.
    pub(super) fn is_discarded(&self, tokens: &[Token]) -> bool {
        let leaves = |first: &Token| {
            let name = first.name().map_or("", |name| self.text.names.text(name));
            matches!(name, ".section" | ".previous")
                || matches!(Directive::find(name), Some(Directive::Section(_)))
        };
        self.gnu.section.is_none() && !tokens.first().is_some_and(leaves)
    }

    /// Takes the directive `name` if it is one of these.
    pub(super) fn gnu_directive(&mut self, name: &str, operands: &[Token], span: Span) -> bool {
        let first = operands.first().and_then(Token::name);
        match name {
            ".section" => {
                self.enter(first.and_then(|name| destination(self.text.names.text(name))), span)
            }
            ".previous" => self.enter(self.gnu.previous_section, span),
            ".local" => self.gnu.local = first,
            ".module" | ".nan" | ".ident" => self.text.written_for = Some(Dialect::Linux),
            _ => return name.starts_with(".cfi_"),
        }
        true
    }

    fn enter(&mut self, destination: Destination, span: Span) {
        self.gnu.previous_section = std::mem::replace(&mut self.gnu.section, destination);
        if let Some(section) = destination {
            self.push(ItemKind::Directive(Directive::Section(section), Vec::new()), span);
        }
    }

    /// Notes a plain section directive, and makes a `.comm` after `.local` local.
    pub(super) fn with_gnu_state(&mut self, directive: Directive, operands: &[Token]) -> Directive {
        match directive {
            Directive::Section(section) => {
                self.gnu.previous_section = self.gnu.section.replace(section);
                directive
            }
            Directive::Common { .. }
                if self.gnu.local.take() == operands.first().and_then(Token::name) =>
            {
                Directive::Common { global: false }
            }
            _ => directive,
        }
    }

    /// `.set OPTION`. Options that change nothing here are passed over.
    pub(super) fn set_option(&mut self, operands: &[Token], span: Span) {
        let option =
            operands.first().and_then(Token::name).map_or("", |name| self.text.names.text(name));
        let state = &mut self.gnu;
        let directive = match option {
            "at" | "noat" => Directive::MayUseAt(option == "noat"),
            "reorder" | "noreorder" => Directive::FillSlots(option == "reorder"),
            "pop" => Directive::FillSlots(state.pushed.pop().unwrap_or(state.fills_slots)),
            "push" => return state.pushed.push(state.fills_slots),
            _ => return,
        };
        if let Directive::FillSlots(fill) = directive {
            state.fills_slots = fill;
        }
        self.push(ItemKind::Directive(directive, Vec::new()), span);
    }
}
