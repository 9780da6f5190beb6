//! An error or a warning as a value, and its JSON form.

use serde::Serialize;

use super::{Sources, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Note,
    Warning,
    Error,
}

/// A place that a diagnostic points at, and what it says there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// A stable name for the kind of mistake, such as `undefined-name`.
    pub code: &'static str,
    pub message: String,
    /// The first is where the mistake is; the others give context.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
}

impl Diagnostic {
    pub fn new(severity: Severity, code: &'static str, message: impl Into<String>) -> Diagnostic {
        let message = message.into();
        Diagnostic { severity, code, message, labels: vec![], notes: vec![], helps: vec![] }
    }

    pub fn error(code: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Error, code, message)
    }

    pub fn warning(code: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Warning, code, message)
    }

    /// Points at `span`, if there is one. `text` may be empty.
    pub fn label(mut self, span: impl Into<Option<Span>>, text: impl Into<String>) -> Diagnostic {
        self.labels.extend(span.into().map(|span| Label { span, text: text.into() }));
        self
    }

    /// Points at `span` without a remark.
    pub fn at(self, span: impl Into<Option<Span>>) -> Diagnostic {
        self.label(span, "")
    }

    /// Adds a fact, which may take several lines.
    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    /// Adds something to try.
    pub fn help(mut self, help: impl Into<String>) -> Diagnostic {
        self.helps.push(help.into());
        self
    }

    /// Adds "did you mean", if there is a near name.
    pub fn suggest(self, near: Option<&str>) -> Diagnostic {
        match near {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    pub fn span(&self) -> Option<Span> {
        self.labels.first().map(|label| label.span)
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn to_json(&self, sources: &Sources) -> serde_json::Value {
        let place = |span: Span, label: &str| {
            let file = sources.file(span.file);
            let line = file.line_at(span.start);
            let before = file.text.get(file.line_range(line).start..span.start as usize);
            serde_json::json!({
                "file": file.name,
                "line": line,
                "column": before.map_or(0, |text| text.chars().count()) + 1,
                "label": label,
            })
        };
        let labels = self.labels_with_chain(sources);
        serde_json::json!({
            "severity": self.severity,
            "code": self.code,
            "message": self.message,
            "file": self.span().map(|span| &sources.file(span.file).name),
            "line": self.span().map(|span| sources.line_number(span)),
            "spans": labels.iter().map(|label| place(label.span, &label.text)).collect::<Vec<_>>(),
            "notes": self.notes,
            "help": self.helps,
            "rendered": self.render(sources, false),
        })
    }

    /// The labels, then the macro calls and includes that led to the first of them.
    pub(super) fn labels_with_chain(&self, sources: &Sources) -> Vec<Label> {
        const LONGEST_CHAIN: usize = 6;
        let mut labels = self.labels.clone();
        let mut shown = Vec::new();
        for expansion in self.span().into_iter().flat_map(|span| sources.chain(span)) {
            let place = (expansion.site.file, expansion.site.start);
            if shown.len() < LONGEST_CHAIN && !shown.contains(&place) {
                shown.push(place);
                let text = match &expansion.macro_name {
                    Some(name) => format!("in this use of the macro `{name}`"),
                    None => "in the file included here".to_owned(),
                };
                labels.push(Label { span: expansion.site, text });
            }
        }
        labels
    }
}
