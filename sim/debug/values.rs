//! Values and places in words.

use super::{Location, Register};
use crate::isa::{self, Reg};
use crate::machine::{HOST_RETURN, Machine};

/// `label+offset`, `heap+offset` or `$sp+offset`, if `value` is such an address.
pub fn pointer_name(machine: &Machine, value: u32) -> Option<String> {
    let (heap, sp) = (machine.memory.heap(), machine.cpu.reg(Reg::SP));
    match machine.program.symbols.name_of(value) {
        Some(name) => Some(name),
        None if heap.contains(&value) => Some(format!("heap+{}", value - heap.start)),
        None if machine.memory.stack().contains(&value) => {
            Some(format!("$sp{:+}", value.wrapping_sub(sp) as i32))
        }
        None => (value == HOST_RETURN).then(|| "the test".to_owned()),
    }
}

/// A pointer in hex with its name, and a number in decimal with its hex if it is large.
pub fn word_text(machine: &Machine, value: u32) -> String {
    match pointer_name(machine, value) {
        Some(name) => format!("{value:#010x} ({name})"),
        None if (value as i32).unsigned_abs() < 1 << 16 => (value as i32).to_string(),
        None => format!("{} ({value:#010x})", value as i32),
    }
}

/// `1 call`, `12,000 calls`.
pub fn counted(number: u64, noun: &str) -> String {
    crate::heap::view::counted(number as usize, noun)
}

impl Location {
    pub fn name(&self, machine: &Machine) -> String {
        match self {
            Location::Register(register) => register.to_string(),
            Location::Memory(range) => {
                let name = pointer_name(machine, range.start);
                format!("[{}]", name.unwrap_or_else(|| format!("{:#010x}", range.start)))
            }
        }
    }

    /// For memory, the whole word that holds its first byte.
    pub(super) fn word_in(&self, machine: &Machine) -> u32 {
        match self {
            Location::Register(register) => register.read(&machine.cpu),
            Location::Memory(range) => machine.memory.word(range.start & !3).unwrap_or(0),
        }
    }

    pub(super) fn value_text(&self, machine: &Machine, value: u32) -> String {
        match self {
            Location::Register(Register::Float(_)) => format!("{:?}", f32::from_bits(value)),
            _ => word_text(machine, value),
        }
    }
}

impl super::Session {
    /// The instruction that is now at `address`, with its target by name.
    pub fn disassemble(&self, address: u32) -> Option<String> {
        let (word, program) = (self.machine().memory.word(address)?, self.program());
        Some(match isa::decode(word) {
            Some(instruction) => instruction.text(address, &|target| program.describe(target)),
            None => isa::disassemble(word, address),
        })
    }

    /// `file:line`, or else the address with its label.
    pub fn place_text(&self, address: u32) -> String {
        match self.lines.at(address) {
            Some((_, line)) => {
                format!("{}:{}", self.program().sources.file(line.file).name, line.number)
            }
            None if address == HOST_RETURN => "the test".to_owned(),
            None => crate::check::describe_address(self.machine(), address),
        }
    }
}
