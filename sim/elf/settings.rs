//! The `.mipskit` section: lines of text that make a written file run as its source does.
//!
//! Lines that are not understood are passed over, so that more can be added.

use crate::program::{Dialect, Program};

pub const SECTION: &str = ".mipskit";
const NO_DELAY_SLOTS: &str = "delay-slots off";
const ANNOTATION: &str = "#@";

fn dialect_line(dialect: Dialect) -> String {
    format!("dialect {}", dialect.name())
}

pub fn text(program: &Program) -> String {
    let dialect = dialect_line(program.dialect);
    let slots = (!program.delayed_branches).then_some(NO_DELAY_SLOTS);
    let annotations = program.annotations.iter().map(|&span| program.sources.text(span));
    let lines = std::iter::once(dialect.as_str()).chain(slots).chain(annotations);
    lines.flat_map(|line| [line, "\n"]).collect()
}

pub fn apply(program: &mut Program, name: &str, text: &str) {
    let has = |wanted: &str| text.lines().any(|line| line == wanted);
    let dialect = [Dialect::Spim, Dialect::Mars].into_iter().find(|&it| has(&dialect_line(it)));
    program.dialect = dialect.unwrap_or(program.dialect);
    program.delayed_branches = !has(NO_DELAY_SLOTS);
    if text.contains(ANNOTATION) {
        annotate(program, name, text);
    }
}

/// Replaces the program's annotations with those in `text`, which may stand in C comments.
pub fn annotate(program: &mut Program, name: &str, text: &str) {
    let whole = program.sources.add(name, text.as_bytes());
    let mut next_line = 0;
    let found = program.sources.text(whole).split('\n').filter_map(|line| {
        let start = next_line;
        next_line += line.len() + 1;
        let from = line.find(ANNOTATION)?;
        let to = line[from..].find("*/").map_or(line.len(), |end| from + end);
        Some(whole.part(start + from..start + to))
    });
    program.annotations = found.collect();
}
