//! What the checks need to know about each instruction, worked out when it first runs.

use super::bounds::Bounds;
use super::values::Source;
use crate::isa::{self, Kind, Op, RegSet};
use crate::machine::Machine;

const MOST_SITES: usize = 1 << 14;

#[derive(Clone, Copy)]
pub(super) struct Site {
    pub uses: RegSet,
    pub defines: RegSet,
    /// For a `lui`, the data whose address it begins to build.
    pub label: Source,
    pc: u32,
    op: Op,
}

/// A cache by address. An entry also holds its instruction, since a program may rewrite that.
#[derive(Clone)]
pub(super) struct Sites(Vec<Site>);

impl Sites {
    pub fn new(machine: &Machine) -> Sites {
        let code = machine.program.segments.iter().filter(|segment| segment.section.is_code());
        let words: usize = code.map(|segment| segment.size as usize / 4).sum();
        let (nothing, op) = (RegSet::default(), Op::decode(0, 0, 0));
        let vacant = Site { uses: nothing, defines: nothing, label: Source::Number, pc: 1, op };
        Sites(vec![vacant; words.next_power_of_two().min(MOST_SITES)])
    }

    #[inline(always)]
    pub fn get(&mut self, machine: &Machine, op: Op, bounds: &Bounds) -> &Site {
        let (pc, mask) = (machine.cpu.pc, self.0.len() - 1);
        let site = &mut self.0[(pc as usize / 4) & mask];
        if site.pc != pc || site.op != op {
            *site = study(machine, op, bounds);
        }
        site
    }
}

#[cold]
fn study(machine: &Machine, op: Op, bounds: &Bounds) -> Site {
    let pc = machine.cpu.pc;
    let instruction = machine.memory.word(pc).and_then(isa::decode);
    let label = (op.kind == Kind::Lui).then(|| bounds.named_at(&machine.program, pc)).flatten();
    Site {
        uses: instruction.map(|it| it.uses()).unwrap_or_default(),
        defines: instruction.map(|it| it.defines()).unwrap_or_default(),
        label: label.map_or(Source::Number, Source::Label),
        pc,
        op,
    }
}
