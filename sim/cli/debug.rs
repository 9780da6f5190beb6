//! `mipskit debug`.

mod batch;

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use super::host::RealHost;
use super::program_args::{self, ProgramArgs};
use super::{Failure, Outcome, Status, output};
use crate::debug::{Load, Rejected, Session, Target};
use crate::heap::Description;
use crate::source::{Diagnostic, Sources};

const EXAMPLES: &str = "\
Examples:
  mipskit debug @uniform                   press h for each allocator call, s to step, ? for help
  mipskit debug prog.s --stdin input.txt
  mipskit debug lab.s --spec lab.toml --test merges
  printf 'break new\\ncontinue\\nheap\\n' | mipskit debug @uniform";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Read commands from standard input and print plain text, with no screen
    #[arg(long)]
    batch: bool,

    /// The program's input [default: what you type]
    #[arg(long, value_name = "FILE")]
    stdin: Option<PathBuf>,

    #[command(flatten)]
    program: ProgramArgs,
}

pub fn run(args: Args) -> Outcome {
    let load: Load = Rc::new(move || args.load());
    let target = load().map_err(|rejected| report(&rejected))?;
    batch::run(Session::new(target, load))
}

fn report(rejected: &Rejected) -> Failure {
    rejected.diagnostics.iter().for_each(|each| output::diagnostic(each, &rejected.sources));
    let has = |code| rejected.diagnostics.iter().any(|each| each.code == code);
    Failure::reported(match (has("usage") || has("spec"), has("limit")) {
        (true, _) => Status::USAGE,
        (_, true) => Status::LIMIT,
        _ => Status::ASSEMBLY,
    })
}

impl From<Failure> for Rejected {
    fn from(failure: Failure) -> Rejected {
        let diagnostics = failure.diagnostic().into_iter().cloned().collect();
        Rejected { diagnostics, sources: Sources::default() }
    }
}

impl Args {
    fn load(&self) -> Result<Target, Rejected> {
        let input = self.stdin.as_deref().map(program_args::read_file).transpose()?;
        let assembly = self.program.assemble()?;
        if assembly.failed() {
            let (diagnostics, sources) = (assembly.diagnostics, assembly.program.sources);
            return Err(Rejected { diagnostics, sources });
        }
        let (program, mut warnings) = (assembly.program, assembly.diagnostics);
        // A mistake in a comment is no reason not to run the program.
        let description =
            Description::read(&program).unwrap_or_else(|mistakes: Vec<Diagnostic>| {
                warnings.extend(mistakes);
                None
            });
        let config = self.program.config(&program);
        Ok(Target {
            machine: program_args::start(program, &config)?,
            description: description.map(Arc::new),
            input: input.map(|input| input.bytes),
            host: Rc::new(|| Box::new(RealHost::default())),
            script: None,
            max_steps: self.program.max_steps,
            warnings,
        })
    }
}
