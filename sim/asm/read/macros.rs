//! MARS's `.macro` and `.eqv`, which both replace tokens with other tokens.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use super::lexer::{Token, TokenKind};
use super::operands::{Parsed, starts_negative_value, syntax_error};
use crate::asm::item::{Definer, Directive, Name};
use crate::program::Dialect;
use crate::source::{Diagnostic, Expansion, Span};

const DEEPEST_CALL: usize = 100;
const MOST_EXPANDED_TOKENS: usize = 4_000_000;
const MOST_PARAMETERS: usize = 64;

struct Macro {
    name: Name,
    span: Span,
    parameters: Vec<Name>,
    body: Vec<Vec<Token>>,
    /// The labels that the body defines, which each use gets its own copy of.
    labels: FxHashSet<Name>,
}

#[derive(Default)]
pub struct Macros {
    /// Overloaded by the number of parameters.
    defined: FxHashMap<Name, Vec<Rc<Macro>>>,
    equivalents: FxHashMap<Name, (Span, Vec<Token>)>,
    /// The macro whose body is being collected.
    open: Option<Macro>,
    calls_in_progress: Vec<Rc<Macro>>,
    calls_made: usize,
    expanded_tokens: usize,
}

impl Macros {
    pub fn forget_definitions(&mut self) {
        self.defined.clear();
        self.equivalents.clear();
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.defined.keys().copied()
    }

    pub fn is_defined(&self, name: Name) -> bool {
        self.defined.contains_key(&name)
    }
}

/// `replacement`, placed where `original` stood so that messages point at what was written.
fn in_place_of<'a>(
    original: &Token,
    replacement: &'a [Token],
) -> impl Iterator<Item = Token> + use<'a> {
    let (span, spaced) = (original.span, original.spaced);
    replacement.iter().enumerate().map(move |(index, token)| Token {
        kind: token.kind.clone(),
        span,
        spaced: if index == 0 { spaced } else { token.spaced },
    })
}

/// Splits the arguments of a macro at commas and between values, with or without parentheses.
fn split_arguments(tokens: &[Token]) -> Vec<&[Token]> {
    let depth_after = |depth: &mut i32, token: &Token| {
        *depth += i32::from(token.is('(')) - i32::from(token.is(')'));
        Some(*depth)
    };
    let closes_at = tokens.iter().scan(0, depth_after).position(|depth| depth == 0);
    let is_wrapped = tokens.len() >= 2 && closes_at == Some(tokens.len() - 1);
    let tokens = if is_wrapped { &tokens[1..tokens.len() - 1] } else { tokens };
    let is_value = |token: &Token| !matches!(token.kind, TokenKind::Punct(_));
    let (mut arguments, mut start, mut depth) = (Vec::new(), 0, 0);
    for (index, token) in tokens.iter().enumerate() {
        let follows_value =
            index > start && (is_value(&tokens[index - 1]) || tokens[index - 1].is(')'));
        let starts_value = is_value(token) || starts_negative_value(&tokens[index..]);
        if depth == 0 && (token.is(',') || follows_value && starts_value) {
            arguments.push(&tokens[start..index]);
            start = index + usize::from(token.is(','));
        }
        depth_after(&mut depth, token);
    }
    arguments.push(&tokens[start..]);
    arguments.retain(|argument| !argument.is_empty());
    arguments
}

impl Reader<'_> {
    pub(super) fn is_directive(&self, token: &Token, directive: &str) -> bool {
        token.name().is_some_and(|name| self.text.names.text(name).eq_ignore_ascii_case(directive))
    }

    /// Takes one statement as written.
    pub(super) fn preprocess(&mut self, tokens: &[Token]) -> Parsed<()> {
        if self.macros.open.is_some() {
            return self.collect_body(tokens);
        }
        let (labels, rest) =
            tokens.split_at(2 * tokens.chunks_exact(2).take_while(|pair| pair[1].is(':')).count());
        if let [directive, name, replacement @ ..] = rest
            && self.is_directive(directive, ".eqv")
        {
            self.statement(labels)?;
            return self.define_equivalent(name, replacement);
        }
        let tokens = self.replace_equivalents(tokens);
        self.statement(&tokens)
    }

    /// Counts tokens that expansion makes. False once there are too many.
    fn may_expand(&mut self, tokens: usize, site: Span) -> bool {
        self.macros.expanded_tokens += tokens;
        if self.macros.expanded_tokens > MOST_EXPANDED_TOKENS {
            let message =
                format!("macros expand to more than the limit of {MOST_EXPANDED_TOKENS} tokens");
            self.report.give_up(Diagnostic::error("limit", message).at(site));
        }
        !self.report.has_given_up()
    }

    fn replace_equivalents<'t>(&mut self, tokens: &'t [Token]) -> Cow<'t, [Token]> {
        let length = |token: &Token| Some(self.macros.equivalents.get(&token.name()?)?.1.len());
        let added: usize = tokens.iter().filter_map(length).sum();
        if added == 0 {
            return Cow::Borrowed(tokens);
        }
        let mut replaced = Vec::new();
        if self.may_expand(added, tokens[0].span) {
            for token in tokens {
                match token.name().and_then(|name| self.macros.equivalents.get(&name)) {
                    Some((_, replacement)) => replaced.extend(in_place_of(token, replacement)),
                    None => replaced.push(token.clone()),
                }
            }
        }
        Cow::Owned(replaced)
    }

    fn define_equivalent(&mut self, target: &Token, replacement: &[Token]) -> Parsed<()> {
        self.text.written_for.get_or_insert(Dialect::Mars);
        let is_separator = replacement.first().is_some_and(|first| first.is(',') || first.is('='));
        let replacement =
            self.replace_equivalents(&replacement[usize::from(is_separator)..]).into_owned();
        let Some(name) = target.name().filter(|_| !replacement.is_empty()) else {
            return syntax_error(
                target.span,
                "`.eqv` takes a name, and the text that it stands for",
            );
        };
        if let Some((first, old)) = self.macros.equivalents.get(&name) {
            if old.iter().map(|token| &token.kind).eq(replacement.iter().map(|token| &token.kind)) {
                return Ok(());
            }
            return Err(Box::new(crate::asm::scope::defined_twice(
                self.text.names.text(name),
                target.span,
                *first,
            )));
        }
        if !self.command_line_names.contains(&name) {
            // Text that is no expression simply stays out of the symbol table.
            self.constant(target, &replacement, Definer::Eqv).ok();
            self.macros.equivalents.insert(name, (target.span, replacement));
        }
        Ok(())
    }

    pub(super) fn begin_macro(&mut self, directive: &Token, header: &[Token]) -> Parsed<()> {
        let Some(name) = header.first().and_then(Token::name) else {
            return syntax_error(directive.span, "`.macro` takes a name, then its parameters");
        };
        let written =
            header[1..].iter().filter(|token| !"(),:".chars().any(|punct| token.is(punct)));
        let parameters = written.clone().filter_map(Token::name).take(MOST_PARAMETERS).collect();
        let (body, labels) = (Vec::new(), FxHashSet::default());
        self.macros.open = Some(Macro { name, span: header[0].span, parameters, body, labels });
        match written
            .enumerate()
            .find(|(index, token)| token.name().is_none() || *index == MOST_PARAMETERS)
        {
            Some((MOST_PARAMETERS, token)) => {
                syntax_error(token.span, "this macro has too many parameters")
            }
            Some((_, token)) => syntax_error(token.span, "a parameter is a name such as `%value`"),
            None => Ok(()),
        }
    }

    fn collect_body(&mut self, tokens: &[Token]) -> Parsed<()> {
        let find = |directives: &[&str]| {
            tokens
                .iter()
                .position(|token| directives.iter().any(|each| self.is_directive(token, each)))
        };
        let (nested, end) = (find(&[".macro"]), find(&[".end_macro", ".endm"]));
        let Some(mut open) = self.macros.open.take() else { return Ok(()) };
        if let Some(at) = nested {
            self.macros.open = Some(open);
            self.end_of_file();
            return self.begin_macro(&tokens[at], &tokens[at + 1..]);
        }
        let line = &tokens[..end.unwrap_or(tokens.len())];
        let labels = line.chunks_exact(2).take_while(|pair| pair[1].is(':'));
        let is_label = |name: &Name| !Directive::takes_colon(self.text.names.text(*name));
        open.labels.extend(labels.filter_map(|pair| pair[0].name()).filter(is_label));
        if !line.is_empty() {
            open.body.push(line.to_vec());
        }
        if end.is_none() {
            self.macros.open = Some(open);
        } else {
            // As in MARS, the first of two definitions with as many parameters is the one used.
            let overloads = self.macros.defined.entry(open.name).or_default();
            if overloads.iter().all(|other| other.parameters.len() != open.parameters.len()) {
                overloads.push(Rc::new(open));
            }
        }
        Ok(())
    }

    pub(super) fn end_of_file(&mut self) {
        if let Some(open) = self.macros.open.take() {
            let message =
                format!("the macro `{}` has no `.end_macro`", self.text.names.text(open.name));
            self.report.add(Diagnostic::error("macro", message).at(open.span));
        }
    }

    /// Expands the macro `name`. False if none of that name takes as many arguments.
    pub(super) fn call_macro(&mut self, name: Name, site: Span, tokens: &[Token]) -> bool {
        let Some(overloads) = self.macros.defined.get(&name) else { return false };
        let arguments = split_arguments(tokens);
        let Some(called) =
            overloads.iter().find(|each| each.parameters.len() == arguments.len()).cloned()
        else {
            return false;
        };
        let text = self.text.names.text(name).to_owned();
        if self.macros.calls_in_progress.len() >= DEEPEST_CALL {
            let is_recursive =
                self.macros.calls_in_progress.iter().any(|outer| Rc::ptr_eq(outer, &called));
            let error = match is_recursive {
                true => Diagnostic::error(
                    "macro",
                    format!("the macro `{text}` calls itself, so it would expand for ever"),
                ),
                false => Diagnostic::error(
                    "limit",
                    format!("macros are nested more than {DEEPEST_CALL} deep"),
                ),
            };
            self.report.give_up(error.at(site));
        }
        if self.may_expand(1 + tokens.len(), site) {
            self.macros.calls_in_progress.push(Rc::clone(&called));
            self.expand(&called, &arguments, Expansion { site, macro_name: Some(text) });
            self.macros.calls_in_progress.pop();
        }
        true
    }

    fn expand(&mut self, called: &Macro, arguments: &[&[Token]], expansion: Expansion) {
        let (site, serial) = (expansion.site, self.macros.calls_made);
        let via = self.text.sources.add_expansion(expansion);
        self.macros.calls_made += 1;
        for line in &called.body {
            let mut tokens = Vec::with_capacity(line.len());
            for token in line {
                let mut token = Token { span: Span { via, ..token.span }, ..token.clone() };
                let position =
                    called.parameters.iter().position(|&each| Some(each) == token.name());
                if !self.may_expand(position.map_or(1, |index| arguments[index].len()), site) {
                    return;
                }
                if let Some(index) = position {
                    tokens.extend(in_place_of(&token, arguments[index]));
                    continue;
                }
                if let Some(label) = token.name().filter(|name| called.labels.contains(name)) {
                    let own = format!("{}_M{serial}", self.text.names.text(label));
                    token.kind = TokenKind::Name(self.text.names.intern(&own));
                }
                tokens.push(token);
            }
            self.line(&tokens);
        }
    }

    /// The error for a call of the macro `name` with a number of arguments that it does not take.
    pub(super) fn wrong_argument_count(
        &self,
        name: Name,
        site: Span,
        tokens: &[Token],
    ) -> Diagnostic {
        let (text, given) = (self.text.names.text(name), split_arguments(tokens).len());
        let error = Diagnostic::error(
            "macro",
            format!("the macro `{text}` does not take {given} argument(s)"),
        );
        let overloads = self.macros.defined.get(&name).into_iter().flatten();
        overloads.fold(error.at(site), |error, each| {
            error.label(each.span, format!("defined here with {}", each.parameters.len()))
        })
    }
}
