//! Threaded code. A sprinter is [`Machine::step`] cut down by the compiler to one kind of
//! instruction, and it ends by calling the next instruction's sprinter.
//!
//! The optimiser makes those calls jumps, each a branch of its own to predict. Nothing but speed
//! depends on that, because a sprint is too short to overflow the stack.

use super::execute::{Outside, Position};
use super::step::Then;
use super::{Machine, Observer};
use crate::isa::{Kind, Op};

const LONGEST_SPRINT: u64 = if cfg!(debug_assertions) { 128 } else { 1024 };

/// Its arguments all fit in registers: the instructions, an index, and the steps left.
type Sprinter<O> = fn(&mut Machine, &[Op], usize, u64, &mut Track<'_, O>) -> Then;

struct Track<'a, O> {
    outside: Outside<'a, O>,
    /// The count of steps when none are left.
    finish: u64,
    /// Set when the sprint ends.
    position: Position,
}

impl<O> Track<'_, O> {
    #[cold]
    #[inline(never)]
    fn end(&mut self, index: usize, left: u64, then: Then) -> Then {
        (self.position.index, self.position.steps) = (index, self.finish - left);
        then
    }
}

/// The sprinters for one observer. Naming [`Sprint::NEW`] is what compiles them.
pub struct Sprint<O> {
    plain: Sprinter<O>,
    with_slots: Sprinter<O>,
}

impl<O: Observer> Sprint<O> {
    pub const NEW: Sprint<O> = Sprint { plain: relay::<O, false>, with_slots: relay::<O, true> };

    /// Runs some instructions. After [`Then::NotRun`], `at` is one that is left to the caller,
    /// and the observer has been told of it.
    #[inline(always)]
    pub(super) fn run<const SLOTS: bool>(
        &self,
        machine: &mut Machine,
        ops: &[Op],
        at: &mut Position,
        until: u64,
        Outside { host, observer }: &mut Outside<'_, O>,
    ) -> Then {
        let left = LONGEST_SPRINT.min(until - at.steps);
        let outside = Outside { host: &mut **host, observer: &mut **observer };
        let mut track = Track { outside, finish: at.steps + left, position: *at };
        let first = if SLOTS { self.with_slots } else { self.plain };
        let then = first(machine, ops, at.index, left, &mut track);
        *at = track.position;
        then
    }
}

/// Calls the sprinter of the instruction at `index`.
#[inline(always)]
fn relay<O: Observer, const SLOTS: bool>(
    machine: &mut Machine,
    ops: &[Op],
    index: usize,
    left: u64,
    track: &mut Track<'_, O>,
) -> Then {
    if left == 0 {
        return track.end(index, 0, Then::Continue);
    }
    let Some(op) = ops.get(index) else { return track.end(index, left, Then::Leave) };
    let sprinters = const { &sprinters::<O, SLOTS>() };
    sprinters[op.kind as usize](machine, ops, index, left, track)
}

/// With no `kind`, it is not cut down to one.
#[inline(always)]
fn sprinter<O: Observer, const SLOTS: bool>(
    kind: Option<Kind>,
    machine: &mut Machine,
    ops: &[Op],
    index: usize,
    left: u64,
    track: &mut Track<'_, O>,
) -> Then {
    // This spares each kind the code that completes a jump after its slot.
    if SLOTS && kind.is_some() && machine.cpu.pending_jump.is_some() {
        return any_kind::<O, SLOTS>(machine, ops, index, left, track);
    }
    let Some(op) = ops.get(index) else { return track.end(index, left, Then::Leave) };
    let kind = kind.unwrap_or(op.kind);
    track.outside.observer.before(machine, Op { kind, ..*op });
    let mut at = Position { index, steps: track.finish - left, ..track.position };
    match machine.step::<O, SLOTS, true>(kind, op, &mut at, &mut track.outside) {
        Then::Continue => relay::<O, SLOTS>(machine, ops, at.index, left - 1, track),
        Then::NotRun => track.end(index, left, Then::NotRun),
        then => track.end(at.index, left - 1, then),
    }
}

#[inline(never)]
fn any_kind<O: Observer, const SLOTS: bool>(
    machine: &mut Machine,
    ops: &[Op],
    index: usize,
    left: u64,
    track: &mut Track<'_, O>,
) -> Then {
    sprinter::<O, SLOTS>(None, machine, ops, index, left, track)
}

const fn sprinters<O: Observer, const SLOTS: bool>() -> [Sprinter<O>; Kind::Reserved as usize + 1] {
    let mut table = [any_kind::<O, SLOTS> as Sprinter<O>; Kind::Reserved as usize + 1];
    macro_rules! add {
        ($($kind:ident)*) => {$(
            table[Kind::$kind as usize] = |machine, ops, index, left, track| {
                sprinter::<O, SLOTS>(Some(Kind::$kind), machine, ops, index, left, track)
            };
        )*};
    }
    add! {
        Add Addu Sub Subu And Or Xor Nor Slt Sltu Addi Addiu Slti Sltiu Andi Ori Xori Lui
        Sll Srl Sra Sllv Srlv Srav Mul Mult Multu Div Divu Mfhi Mflo Movn Movz
        Lb Lbu Lh Lhu Lw Sb Sh Sw Lwc1 Swc1 Ldc1 Sdc1 Beq Bne Blez Bgtz Bltz Bgez Bc1
        J Jal Jr Jalr AddS SubS MulS DivS AddD SubD MulD DivD Mfc1 Mtc1 Compare FloatMove
        Syscall
    }
    table
}
