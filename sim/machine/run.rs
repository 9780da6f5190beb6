//! The executor's loops: the outer one finds code and serves devices, the inner one runs it.

use std::sync::Arc;

use super::execute::{Jump, JumpKind, Next, Outside, Position};
use super::{Fault, FaultKind, Flow, Frame, HOST_RETURN, Host, Machine, Notice, Observer, Stop};
use crate::isa::{self, Kind, Op, Reg};

impl Machine {
    /// Runs at most `max_steps` instructions. How a run is cut into calls does not change it.
    pub fn run<O: Observer>(
        &mut self,
        host: &mut dyn Host,
        observer: &mut O,
        max_steps: u64,
    ) -> Stop {
        let last_step = self.steps.saturating_add(max_steps);
        let mut outside = Outside { host, observer };
        loop {
            if let Some(status) = self.system.exit_status {
                return Stop::Exited(status);
            }
            let pc = self.cpu.pc;
            let found = self.memory.code().iter().find(|code| code.contains(pc));
            let Some(code) = found.filter(|_| pc.is_multiple_of(4)) else {
                match self.leave_code() {
                    Some(stop) => return stop,
                    None => continue,
                }
            };

            let (origin, ops) = (code.origin, Arc::clone(&code.ops));
            if self.serve_devices(outside.host) {
                if outside.observer.interrupted(self) == Flow::Pause {
                    return Stop::Paused;
                }
                continue;
            }
            if self.steps >= last_step {
                return Stop::OutOfSteps;
            }
            let until = last_step.min(self.next_device_tick());
            let stop = if self.program.delayed_branches || self.config.delayed_loads {
                self.run_code::<O, true>(origin, &ops, until, &mut outside)
            } else {
                self.run_code::<O, false>(origin, &ops, until, &mut outside)
            };
            if let Some(stop) = stop.and_then(|stop| self.offer_to_handler(stop, outside.observer))
            {
                return stop;
            }
        }
    }

    /// Runs until `until` steps are done, control leaves `ops`, or something stops it.
    #[inline(never)]
    fn run_code<O: Observer, const DELAYS: bool>(
        &mut self,
        origin: u32,
        ops: &[Op],
        until: u64,
        outside: &mut Outside<'_, O>,
    ) -> Option<Stop> {
        let has_slots = DELAYS && self.program.delayed_branches;
        let late_loads = DELAYS && self.config.delayed_loads;
        let link = if has_slots { 8 } else { 4 };
        let watching = outside.observer.is_watching();
        let mut at = Position { origin, index: 0, steps: self.steps };
        at.index = at.index_of(self.cpu.pc);
        let mut stop = None;
        while at.steps < until {
            let Some(op) = ops.get(at.index as usize) else { break };
            let pc = at.pc();
            outside.observer.before(self, *op);
            let overwritten = if late_loads { self.cpu.regs[usize::from(op.d)] } else { 0 };
            let next = self.execute(op, at, link, outside);
            let mut index = at.index + 1;
            let mut due = if has_slots { self.cpu.pending_jump } else { None };
            let mut waiting = None;
            match next {
                Next::Straight | Next::Resume => {}
                // A jump in the slot of a taken jump does nothing, as in SPIM.
                Next::Jump(jump) if has_slots => waiting = due.is_none().then_some(jump),
                Next::Jump(jump) => due = Some(jump),
                Next::Skip => index += 1,
                Next::ResumeAt(address) => (index, due) = (at.index_of(address), None),
                Next::Abort => {
                    stop = self.abort.take().map(|stop| stop.blaming(pc));
                    break;
                }
            }
            if late_loads {
                self.delay_load(op, overwritten);
            }
            if has_slots {
                self.cpu.pending_jump = waiting;
            }
            if let Some(jump) = due {
                index = jump.index;
                self.take_jump(jump, at, link, outside.observer);
            }
            (at.index, at.steps) = (index, at.steps + 1);
            if watching {
                (self.cpu.pc, self.steps) = (at.address_of(index), at.steps);
                if outside.observer.after(self, pc, *op) == Flow::Pause {
                    return Some(Stop::Paused);
                }
            }
            if matches!(next, Next::Resume | Next::ResumeAt(_)) {
                break;
            }
        }
        (self.cpu.pc, self.steps) = (at.address_of(at.index), at.steps);
        stop
    }

    /// Keeps the call stack. `at` is the jump itself, or its delay slot if `link` is 8.
    #[inline(always)]
    fn take_jump<O: Observer>(&mut self, jump: Jump, at: Position, link: u32, observer: &mut O) {
        let (site, target) = (at.pc().wrapping_sub(link - 4), at.address_of(jump.index));
        self.cpu.last_jump = site;
        match jump.kind {
            JumpKind::Plain => {}
            JumpKind::Call => {
                let (return_address, sp) = (site.wrapping_add(link), self.cpu.reg(Reg::SP));
                let frame = Frame { call_site: site, target, return_address, sp };
                self.calls.push(frame);
                observer.called(self, frame);
            }
            JumpKind::Indirect => loop {
                if let Some(frame) = self.calls.pop_if_returning_to(target) {
                    break observer.returned(self, frame);
                }
                let Some(frame) = self.calls.pop_if_skipped_by(target) else { break };
                observer.returned(self, frame);
            },
        }
    }

    /// Holds back what `op` loaded, and lets the load before it arrive.
    fn delay_load(&mut self, op: &Op, overwritten: u32) {
        let is_late = matches!(op.kind, Kind::Lb | Kind::Lbu | Kind::Lh | Kind::Lhu | Kind::Lw)
            || matches!(op.kind, Kind::Lwl | Kind::Lwr);
        let register = &mut self.cpu.regs[usize::from(op.d)];
        let loaded = is_late.then(|| (op.d, std::mem::replace(register, overwritten)));
        if let Some((register, value)) = std::mem::replace(&mut self.cpu.pending_load, loaded) {
            self.cpu.regs[usize::from(register)] = value;
        }
    }

    /// Decides what it means that `pc` is at no instruction. `None` goes round again.
    fn leave_code(&mut self) -> Option<Stop> {
        let (target, from) = (self.cpu.pc, self.cpu.last_jump);
        if target == HOST_RETURN {
            return Some(Stop::Returned);
        }
        let block_before = self.memory.code().iter().find(|code| code.end() == target);
        if let Some(origin) = block_before.map(|code| code.origin) {
            // A jump at the very end has nothing in its delay slot.
            if let Some(jump) = self.cpu.pending_jump.take() {
                let at = Position { origin, index: (target - origin) / 4, steps: self.steps };
                self.take_jump(jump, at, 8, &mut ());
                self.cpu.pc = at.address_of(jump.index);
            } else {
                self.notice(Notice::RanOffTheEnd { end: target });
                self.system.exit_status = Some(0);
            }
            return None;
        }
        // With no start-up code `$ra` starts as 0, so a jump there is the return from `main`.
        let jump = self.memory.word(from).and_then(isa::decode);
        let is_return =
            jump.is_some_and(|jump| jump.spec.kind == Kind::Jr && jump.uses().contains(Reg::RA));
        if target == 0 && is_return && self.calls.depth() == 0 {
            self.system.exit_status = Some(0);
            return None;
        }
        let fault = Fault { pc: from, kind: FaultKind::BadJump { target } };
        self.offer_to_handler(Stop::Fault(fault), &mut ())
    }

    /// Abandons the instruction being run.
    #[cold]
    #[inline(never)]
    fn abandon(&mut self, kind: FaultKind) {
        self.abort = Some(Stop::Fault(Fault { pc: 0, kind }));
    }

    #[inline(always)]
    pub(super) fn fail(&mut self, kind: FaultKind) -> Next {
        self.abandon(kind);
        Next::Abort
    }
}

impl Stop {
    /// An instruction that fails does not know its own address; the loop does.
    fn blaming(self, pc: u32) -> Stop {
        match self {
            Stop::Fault(fault) => Stop::Fault(Fault { pc, ..fault }),
            other => other,
        }
    }
}
