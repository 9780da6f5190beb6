//! Why a test failed, before it is put into a report's words.

use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::build::pattern;
use super::run::is_junk;
use crate::source::Diagnostic;

#[derive(Clone, Debug)]
pub struct Mistake {
    pub diagnostic: Diagnostic,
    /// What was expected, and what was found.
    pub comparison: Option<(String, String)>,
    /// The script's own, which wins over the spec's hints.
    pub advice: Option<String>,
    /// Whether a run-time check found it.
    pub is_finding: bool,
}

impl Mistake {
    pub fn new(code: &'static str, message: impl Into<String>) -> Box<Mistake> {
        Diagnostic::error(code, message).into()
    }

    pub fn comparing(mut self: Box<Self>, expected: String, actual: String) -> Box<Mistake> {
        self.comparison = Some((expected, actual));
        self
    }

    pub fn note(mut self: Box<Self>, note: impl Into<String>) -> Box<Mistake> {
        self.diagnostic.notes.push(note.into());
        self
    }

    /// The diagnostic, with all the rest as its notes.
    pub fn into_diagnostic(self) -> Diagnostic {
        let mut diagnostic = self.diagnostic;
        if let Some((expected, actual)) =
            self.comparison.filter(|_| diagnostic.code != "wrong-value")
        {
            diagnostic = diagnostic.note(format!("expected: {}", expected.trim_end()));
            diagnostic = diagnostic.note(format!("actual:   {}", actual.trim_end()));
        }
        self.advice.into_iter().fold(diagnostic, Diagnostic::help)
    }
}

impl From<Diagnostic> for Box<Mistake> {
    /// Advice to pass a flag is dropped, since the spec decides what the flags would.
    fn from(mut diagnostic: Diagnostic) -> Box<Mistake> {
        let names_no_flag = |text: &String| !text.contains("`--") && !text.contains("`#@heap");
        diagnostic.helps.retain(names_no_flag);
        diagnostic.notes.retain(names_no_flag);
        point_out_junk(&mut diagnostic);
        Box::new(Mistake { diagnostic, comparison: None, advice: None, is_finding: false })
    }
}

/// Junk reads as a huge number or a wild address unless it is called what it is.
fn point_out_junk(diagnostic: &mut Diagnostic) {
    static NUMBER: LazyLock<Regex> =
        LazyLock::new(|| pattern(r"(0x[0-9a-f]{8}|-?[0-9]{10})\b( \(junk)?"));
    let mut was_found = false;
    let mut named = |found: &Captures| {
        let number = match found[1].strip_prefix("0x") {
            Some(digits) => i64::from_str_radix(digits, 16),
            None => found[1].parse(),
        };
        let junk =
            number.ok().map(|it| it as u32).filter(|&it| is_junk(it) && found.get(2).is_none());
        was_found |= junk.is_some();
        junk.map_or_else(|| found[0].to_owned(), |word| format!("{word:#010x} (junk)"))
    };
    let labels = diagnostic.labels.iter_mut().map(|label| &mut label.text);
    for text in labels.chain([&mut diagnostic.message]) {
        *text = NUMBER.replace_all(text, &mut named).into_owned();
    }
    if was_found {
        let help = "the test puts junk wherever nothing has been set, so something is used before it is set";
        diagnostic.helps = vec![help.to_owned()];
    }
}

/// Why a spec cannot be read, or a submission cannot be run.
#[derive(Debug)]
pub struct Rejection {
    pub diagnostics: Vec<Diagnostic>,
    pub sources: crate::source::Sources,
}

impl From<Diagnostic> for Box<Rejection> {
    fn from(diagnostic: Diagnostic) -> Box<Rejection> {
        Box::new(Rejection { diagnostics: vec![diagnostic], sources: Default::default() })
    }
}
