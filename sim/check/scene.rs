//! Reads the instruction that a diagnostic is about, and shows its registers.

use crate::isa::{self, Instruction, Kind, Reg};
use crate::machine::Machine;
use crate::source::{Diagnostic, Span};

/// An instruction, in the machine as it was just before it.
pub(super) struct Scene<'a> {
    pub machine: &'a Machine,
    pub pc: u32,
}

impl Scene<'_> {
    pub fn instruction_at(&self, address: u32) -> Option<Instruction> {
        isa::decode(self.machine.memory.word(address)?)
    }

    pub fn instruction(&self) -> Option<Instruction> {
        self.instruction_at(self.pc)
    }

    /// The machine instructions of its statement, in order.
    pub fn statement(&self) -> impl DoubleEndedIterator<Item = Instruction> {
        let found = self.machine.program.statement_at(self.pc);
        let (start, size) = found.map_or((self.pc, 4), |found| (found.address, found.size));
        (0..size / 4).filter_map(move |index| self.instruction_at(start + 4 * index))
    }

    pub fn reg(&self, reg: Reg) -> u32 {
        self.machine.cpu.reg(reg)
    }

    /// `$t0 = 5`, or `$t0 = 0x10010004 (list+4)` for what looks like an address.
    pub fn show(&self, reg: Reg) -> String {
        self.show_as(reg, self.reg(reg))
    }

    /// As [`Scene::show`], for a value that `reg` had at another time.
    pub fn show_as(&self, reg: Reg, value: u32) -> String {
        match self.machine.program.symbols.name_of(value) {
            Some(name) => format!("{reg} = {value:#010x} ({name})"),
            None if (value as i32).unsigned_abs() < 1 << 16 => format!("{reg} = {}", value as i32),
            None if self.machine.memory.word(value & !3).is_some() => {
                format!("{reg} = {value:#010x}")
            }
            None => format!("{reg} = {} ({value:#010x})", value as i32),
        }
    }

    /// `line 7` for an instruction in the same file as this one, and otherwise its location.
    pub fn line_of(&self, other: u32) -> String {
        let program = &self.machine.program;
        match (program.span_at(self.pc), program.span_at(other)) {
            (Some(here), Some(there)) if here.file == there.file => {
                format!("line {}", program.sources.line_number(there))
            }
            _ => program.location(other),
        }
    }

    /// The registers that the statement reads, without the assembler's own.
    pub fn inputs(&self) -> Vec<Reg> {
        let mut inputs = Vec::new();
        for reg in self.statement().flat_map(|instruction| instruction.uses().general()) {
            if reg != Reg::AT && !inputs.contains(&reg) {
                inputs.push(reg);
            }
        }
        inputs
    }

    pub fn show_inputs(&self) -> String {
        self.inputs().into_iter().map(|reg| self.show(reg)).collect::<Vec<_>>().join(", ")
    }

    /// The last instruction that wrote `reg` in the straight-line code leading here.
    pub fn last_writer(&self, reg: Reg) -> Option<(Instruction, Span)> {
        const FURTHEST: u32 = 12;
        let program = &self.machine.program;
        let start = program.statement_at(self.pc)?.address;
        for address in (1..=FURTHEST).map(|back| start.wrapping_sub(4 * back)) {
            let instruction = self.instruction_at(address)?;
            let kind = instruction.spec.kind;
            let next = address.wrapping_add(4);
            let is_joined =
                program.symbols.label_before(next).is_some_and(|label| label.value == next);
            if is_joined
                || matches!(kind, Kind::Jal | Kind::Jalr | Kind::J | Kind::Jr | Kind::Syscall)
            {
                return None;
            }
            if instruction.defines().contains(reg) {
                return Some((instruction, program.span_at(address)?));
            }
        }
        None
    }

    pub fn error(
        &self,
        code: &'static str,
        message: impl Into<String>,
        label: impl Into<String>,
    ) -> Diagnostic {
        locate(self.machine, self.pc, Diagnostic::error(code, message), label.into())
    }
}

/// Points `diagnostic` at the instruction at `pc`: at its source, or else at its disassembly.
pub fn locate(machine: &Machine, pc: u32, diagnostic: Diagnostic, label: String) -> Diagnostic {
    if let Some(span) = machine.program.span_at(pc) {
        return diagnostic.label(span, label);
    }
    let text = machine.memory.word(pc).map(|word| format!(": `{}`", isa::disassemble(word, pc)));
    let place = format!("at {}{}", machine.program.describe(pc), text.unwrap_or_default());
    diagnostic.note(if label.is_empty() { place } else { format!("{place}; {label}") })
}
