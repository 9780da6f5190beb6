//! The listing: address, word, machine instruction and source line.

use std::fmt::Write;

use crate::isa;
use crate::program::{Program, Segment};
use crate::source::printable;

pub fn listing(program: &Program) -> String {
    let mut text = String::new();
    let mut file = None;
    for segment in program.segments.iter().filter(|segment| segment.section.is_code()) {
        for address in stored_words(segment) {
            let statement = program.statement_at(address).filter(|found| found.address == address);
            if let Some(span) =
                statement.map(|found| found.span).filter(|span| file != Some(span.file))
            {
                file = Some(span.file);
                _ = writeln!(text, "# {}", program.sources.file(span.file).name);
            }
            if let Some(label) =
                program.symbols.label_before(address).filter(|label| label.value == address)
            {
                _ = writeln!(text, "{}:", label.name);
            }
            let source = statement.map_or(String::new(), |statement| {
                let line = program.sources.line_number(statement.span);
                format!(
                    "{line:>5}  {:.200}",
                    program.sources.file(statement.span.file).line(line).trim()
                )
            });
            let word = program.word_at(address).unwrap_or(0);
            let line = format!(
                "{address:#010x}  {word:08x}  {:<32}{source}",
                isa::disassemble(word, address)
            );
            _ = writeln!(text, "{}", line.trim_end());
        }
    }
    let data = program.symbols.iter().filter(|label| {
        matches!(label.kind, crate::program::SymbolKind::Label(section) if !section.is_code())
    });
    for label in data {
        _ = writeln!(text, "{:#010x}  {}: {} bytes", label.value, label.name, label.size);
    }
    printable(&text).into_owned()
}

fn stored_words(segment: &Segment) -> impl Iterator<Item = u32> {
    (segment.address..segment.address + segment.bytes.len() as u32).step_by(4)
}
