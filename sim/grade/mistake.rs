//! Why a test failed, before it is put into a report's words.

use crate::source::Diagnostic;

#[derive(Clone, Debug)]
pub struct Mistake {
    pub diagnostic: Diagnostic,
    /// What was expected, and what was found.
    pub comparison: Option<(String, String)>,
    /// The script's own, which wins over the spec's hints.
    pub advice: Option<String>,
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
        if let Some((expected, actual)) = self.comparison {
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
        Box::new(Mistake { diagnostic, comparison: None, advice: None })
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
