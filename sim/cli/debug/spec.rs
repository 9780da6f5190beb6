//! Opens one test of a grading spec in the debugger.

use std::path::Path;
use std::rc::Rc;

use crate::check::Checker;
use crate::cli::grade::open_test;
use crate::cli::program_args::ProgramArgs;
use crate::debug::{Rejected, Script, Target};
use crate::grade::Referee;
use crate::machine::{Machine, Observer};
use crate::source::Diagnostic;

pub fn load(spec: &Path, test: &str, args: &ProgramArgs) -> Result<Target, Rejected> {
    let trial = open_test(spec, test, &args.files, &args.assembler.defines)
        .map_err(|why| Rejected { diagnostics: why.diagnostics, sources: why.sources })?;
    let host = trial.host.clone();
    Ok(Target {
        machine: trial.machine.clone(),
        description: trial.description.clone(),
        input: Some(host.input.iter().copied().collect()),
        host: Rc::new(move || Box::new(host.clone())),
        script: Some(Box::new(trial.referee.clone())),
        max_steps: args.max_steps.or(Some(trial.max_steps)),
        warnings: Vec::new(),
        checker: Rc::new(move |checks| trial.checker(checks)),
    })
}

impl Script for Referee {
    fn resume(&mut self, machine: &mut Machine, output: &[u8]) -> Result<bool, Diagnostic> {
        Referee::resume(self, machine, output)
    }

    fn brief(&self, checker: &mut Checker, machine: &Machine) {
        Referee::brief(self, checker, machine);
    }

    fn call(&self) -> Option<String> {
        Referee::call(self)
    }

    fn observer(&mut self) -> &mut dyn Observer {
        self
    }

    fn duplicate(&self) -> Box<dyn Script> {
        Box::new(self.clone())
    }
}
