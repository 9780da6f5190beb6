//! Runs one test on a fresh, sealed machine.
//!
//! A [`Referee`] makes the test's calls and judges them from outside the program. It does not run
//! the machine itself, so the debugger can drive a [`Trial`] just as the grader does.

mod allocator;
mod diagnose;
mod forbid;
mod function;
mod junk;
mod policy;
mod referee;

use std::sync::Arc;

pub use diagnose::{Verdict, judge};
pub use forbid::Forbidden;
pub use function::missing_label;
pub use junk::{JUNK_BYTE, Junk, is_junk};
pub use policy::listed_blocks;
pub use referee::Referee;

use super::Mistake;
use super::build::Build;
use super::spec::{Kind, Test};
use crate::heap::Description;
use crate::machine::{BufferHost, Config, Machine, Stop};
use crate::program::Dialect;

type Judged<T = ()> = Result<T, Box<Mistake>>;

/// A test that is about to run its first instruction.
#[derive(Clone)]
pub struct Trial {
    pub machine: Machine,
    pub host: BufferHost,
    pub description: Option<Arc<Description>>,
    pub max_steps: u64,
    pub referee: Referee,
}

impl Trial {
    pub(super) fn start(test: &Arc<Test>, build: &Build) -> Judged<Trial> {
        let mut host = BufferHost::new(&test.console.input);
        host.output_limit = test.limits.output as usize;
        let files = test.console.files.iter();
        host.files = files.map(|(name, bytes)| (name.clone().into(), bytes.clone())).collect();
        let (machine, referee) = Referee::start(test, build, config(test, build))?;
        let (description, max_steps) = (build.description.clone(), test.limits.instructions);
        Ok(Trial { machine, host, description, max_steps, referee })
    }

    pub(super) fn finish(&mut self) -> Judged {
        let Trial { machine, host, referee, .. } = self;
        loop {
            let steps = referee.steps_left(machine);
            let stop = match referee.must_watch() {
                true => machine.run(host, referee, steps),
                false => machine.run(host, &mut (), steps),
            };
            if !matches!(stop, Stop::Returned | Stop::Exited(_)) {
                return Err(referee.stopped(machine, &stop, &host.output));
            } else if !referee.advance(machine, &host.output)? {
                return referee.check_files(host);
            }
        }
    }
}

fn config(test: &Test, build: &Build) -> Config {
    // The name is the same for everyone, since its length moves the stack.
    let has_name = matches!(test.kind, Kind::Program) && build.program.dialect != Dialect::Mars;
    let arguments = has_name.then_some("program").into_iter();
    Config {
        memory_limit: test.limits.memory,
        stack_limit: test.limits.stack,
        arguments: arguments
            .chain(test.console.args.iter().map(|it| &**it))
            .map(Vec::from)
            .collect(),
        // A program could otherwise write a forbidden instruction as it runs.
        self_modifying: build.forbidden.is_some().then_some(false),
        ..Config::default()
    }
}
