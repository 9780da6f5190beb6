//! Runs a test, and after a failure runs it again in other ways to learn more.

use std::sync::Arc;

use super::{Judged, Junk, Trial};
use crate::check::Check;
use crate::grade::Mistake;
use crate::grade::build::Build;
use crate::grade::spec::{AllocatorTest, Kind, Test};
use crate::heap::Heap;
use crate::machine::Machine;
use crate::trace::{self, Failure, FailureKind, Figures, Report, Trace};

/// While a trace is shrunk, a call gets this many times what the slowest good one took.
const PATIENCE: u64 = 20;
const LEAST_STEPS_PER_CALL: u64 = 20_000;

pub struct Verdict {
    pub judged: Judged,
    pub instructions: u64,
    /// Of a trace that passed.
    pub figures: Option<Figures>,
    /// The operations that the mistake is told for, if they are fewer than the test's.
    pub shrunk: Option<Trace>,
    /// The heap at the mistake, and the machine that holds it.
    pub scene: Option<(Heap, Machine)>,
}

struct Run {
    judged: Judged,
    trial: Option<Trial>,
}

impl Run {
    fn new(test: &Arc<Test>, build: &Build) -> Run {
        match Trial::start(test, build) {
            Ok(mut trial) => Run { judged: trial.finish(), trial: Some(trial) },
            Err(mistake) => Run { judged: Err(mistake), trial: None },
        }
    }

    fn code(&self) -> Option<&'static str> {
        self.judged.as_ref().err().map(|mistake| mistake.diagnostic.code)
    }

    fn figures(&self) -> Option<Figures> {
        Some(self.trial.as_ref()?.referee.workload()?.driver.figures())
    }

    fn trace_failure(&self) -> Option<Failure> {
        let diagnostic = self.judged.as_ref().err()?.diagnostic.clone();
        let op = self.trial.as_ref()?.referee.workload()?.op?;
        Some(Failure { kind: FailureKind::Bug, op: Some(op), diagnostic })
    }
}

pub fn judge(test: &Arc<Test>, build: &Build) -> Verdict {
    let mut run = Run::new(test, build);
    let instructions = run.trial.as_ref().map_or(0, |trial| trial.machine.steps);
    let mut shrunk = None;
    match (&test.kind, &mut run.judged) {
        (_, Ok(())) => {}
        (Kind::Allocator(own), _) => {
            if let Some((trace, shorter)) = shrink(test, own, build, &run) {
                (shrunk, run) = (Some(trace), shorter);
            }
        }
        (_, Err(mistake)) => blame_junk(test, build, mistake),
    }
    if let Some(fuller) = with_heap_check(&run, build) {
        run = fuller;
    }
    let figures = run.figures().filter(|_| run.judged.is_ok());
    let failed = run.trial.filter(|_| run.judged.is_err());
    let scene = failed.and_then(|trial| Some((trial.referee.heap(&trial.machine)?, trial.machine)));
    Verdict { judged: run.judged, instructions, figures, shrunk, scene }
}

/// The heap check finds the same violation, and also the lines that wrote the words at fault.
fn with_heap_check(run: &Run, build: &Build) -> Option<Run> {
    let (code, Trial { machine, referee, .. }) = (run.code()?, run.trial.as_ref()?);
    let checks = referee.test.checks;
    if checks.contains(Check::Heap)
        || referee.heap(machine)?.violations.first()?.kind.code() != code
    {
        return None;
    }
    let test = Test { checks: checks.with(Check::Heap), ..Test::clone(&referee.test) };
    Some(Run::new(&Arc::new(test), build)).filter(|fuller| fuller.code() == Some(code))
}

/// A program that works in SPIM and MARS, where everything starts as 0, is told why it fails here.
fn blame_junk(test: &Test, build: &Build, mistake: &mut Mistake) {
    let passes = |junk| Run::new(&Arc::new(Test { junk, ..test.clone() }), build).judged.is_ok();
    let (mut harmless, mut harmful) = (Junk::NONE, test.junk);
    if harmful == harmless || mistake.diagnostic.code == "not-preserved" || !passes(harmless) {
        return;
    }
    while harmful.0 - harmless.0 > 1 {
        let middle = Junk(harmless.0.midpoint(harmful.0));
        *(if passes(middle) { &mut harmless } else { &mut harmful }) = middle;
    }
    let place = harmful.last_place();
    let help =
        format!("{place} is used before it is set: the test passes only if that starts as 0");
    mistake.diagnostic.helps.insert(0, help);
}

/// A few operations that make the same kind of mistake, and their run.
fn shrink(test: &Test, own: &AllocatorTest, build: &Build, first: &Run) -> Option<(Trace, Run)> {
    let failure = first.trace_failure()?;
    let is_spent = first.trial.as_ref()?.machine.steps >= test.limits.instructions;
    if is_spent || first.code() == Some("out-of-memory") {
        return None;
    }
    let run = |trace: &Trace, call: u64| {
        let kind = Kind::Allocator(Arc::new(AllocatorTest { trace: trace.clone(), ..own.clone() }));
        let mut test = Test { kind, ..test.clone() };
        test.limits.call = call;
        Run::new(&Arc::new(test), build)
    };
    let enough = (PATIENCE * first.figures()?.worst_instructions).max(LEAST_STEPS_PER_CALL);
    let (trace, _) = trace::shrink(&own.trace, &failure, |candidate| {
        let run = run(candidate, enough.min(test.limits.call));
        let failure = run.trace_failure().filter(|_| run.code() == first.code());
        Report { figures: Figures::default(), failure, machine: run.trial.map(|it| it.machine) }
    });
    let last = run(&trace, test.limits.call);
    (last.code() == first.code()).then_some((trace, last))
}
