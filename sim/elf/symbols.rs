//! An executable's symbol table to a program's labels and constants.

use goblin::elf::section_header::{SHN_ABS, SHN_UNDEF};
use goblin::elf::sym::{STB_LOCAL, STT_FUNC, STT_NOTYPE, STT_OBJECT};
use goblin::elf::{SectionHeader, Sym};

use crate::program::{Program, Section, Symbol, SymbolKind, Symbols};
use crate::source::printable;

pub fn convert<'a>(
    table: impl Iterator<Item = (&'a [u8], Sym)>,
    sections: &[SectionHeader],
    program: &Program,
) -> Symbols {
    let wanted = table.filter(|(name, entry)| {
        !name.is_empty()
            && entry.st_shndx != SHN_UNDEF as usize
            && matches!(entry.st_type(), STT_NOTYPE | STT_OBJECT | STT_FUNC)
    });
    let mut symbols: Vec<Symbol> = wanted
        .map(|(name, entry)| Symbol {
            name: printable(&String::from_utf8_lossy(name)).into_owned(),
            value: entry.st_value as u32,
            kind: kind_of(&entry, sections, program),
            size: entry.st_size as u32,
            global: entry.st_bind() != STB_LOCAL,
            span: None,
        })
        .collect();
    measure_unsized(&mut symbols, program);
    Symbols::new(symbols)
}

fn kind_of(entry: &Sym, sections: &[SectionHeader], program: &Program) -> SymbolKind {
    if entry.st_shndx == SHN_ABS as usize {
        return SymbolKind::Constant;
    }
    let is_code = sections.get(entry.st_shndx).is_some_and(SectionHeader::is_executable);
    let around = program.segment_at(entry.st_value as u32).map(|segment| segment.section);
    SymbolKind::Label(match around {
        Some(section) if section.is_code() == is_code => section,
        _ if is_code => Section::Text,
        _ => Section::Data,
    })
}

/// A label from assembly has no size, and reaches to the next one. The linker's marks, such as
/// `_gp` and `_ftext`, fall inside real objects, and become constants so as not to hide them.
fn measure_unsized(symbols: &mut [Symbol], program: &Program) {
    let mut labels: Vec<_> =
        symbols.iter_mut().filter(|symbol| symbol.kind != SymbolKind::Constant).collect();
    labels.sort_by_key(|label| (label.value, label.size == 0));
    let starts: Vec<u32> = labels.iter().map(|label| label.value).collect();
    let (mut covered_to, mut covered_from) = (0, 0);
    for label in labels {
        let is_data = matches!(label.kind, SymbolKind::Label(section) if !section.is_code());
        if label.size > 0 {
            (covered_from, covered_to) = (label.value, label.value.saturating_add(label.size));
        } else if label.value < covered_to && label.value > covered_from && is_data {
            label.kind = SymbolKind::Constant;
        } else if let Some(segment) = program.segment_at(label.value)
            && (label.value >= covered_to || label.value > covered_from)
        {
            let next = starts.get(starts.partition_point(|&start| start <= label.value));
            label.size = next.map_or(segment.end(), |&next| next.min(segment.end())) - label.value;
        }
    }
}
