//! Small changes to an allocator's source, each of one line.

use regex::Regex;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    DropStore,
    StoreOffset,
    LoadOffset,
    FlipBranch,
}

pub struct Mutant {
    pub change: Change,
    /// From 1. The other lines keep their numbers.
    pub line: usize,
    pub source: String,
}

const OPPOSITES: [(&str, &str); 8] = [
    ("beq", "bne"),
    ("beqz", "bnez"),
    ("blt", "bge"),
    ("bgt", "ble"),
    ("bltu", "bgeu"),
    ("bgtu", "bleu"),
    ("bltz", "bgez"),
    ("bgtz", "blez"),
];

/// What an instruction may be changed into.
fn variants(mnemonic: &str, operands: &str) -> Vec<(Change, String)> {
    let shifted = || match operands.split_once('(') {
        Some((before, base)) if before.trim_end().ends_with(',') => {
            format!("{mnemonic} {before}4({base}")
        }
        Some((before, base)) => format!("{mnemonic} {before}+4({base}"),
        None => format!("{mnemonic} {operands}+4"),
    };
    let mut both_ways = OPPOSITES.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
    match mnemonic {
        "sw" => vec![(Change::DropStore, "nop".to_owned()), (Change::StoreOffset, shifted())],
        "lw" => vec![(Change::LoadOffset, shifted())],
        _ => both_ways
            .find(|&(branch, _)| branch == mnemonic)
            .map(|(_, opposite)| (Change::FlipBranch, format!("{opposite} {operands}")))
            .into_iter()
            .collect(),
    }
}

/// Every mutant of `source`.
pub fn of(source: &str) -> Vec<Mutant> {
    let instruction = Regex::new(r"^(\w+:)?\s+([a-z]+)\s+([^#]*)").unwrap();
    let lines: Vec<&str> = source.lines().collect();
    let mut mutants = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        let Some(parts) = instruction.captures(line) else { continue };
        for (change, text) in variants(&parts[2], parts[3].trim()) {
            let changed = format!("{} {text}", parts.get(1).map_or("", |label| label.as_str()));
            let source = [&lines[..index], &[&changed], &lines[index + 1..]].concat().join("\n");
            mutants.push(Mutant { change, line: index + 1, source });
        }
    }
    mutants
}
