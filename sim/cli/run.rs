//! `mipskit run`.

use super::host::RealHost;
use super::program_args::ProgramArgs;
use super::{Outcome, drive};

const EXAMPLES: &str = "\
Examples:
  mipskit run prog.s
  mipskit run main.s library.s -- first-argument
  mipskit run @uniform";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,
}

pub fn run(args: Args) -> Outcome {
    let (mut machine, mut host) = (args.program.load()?, RealHost::default());
    let stop = drive::drive(&mut machine, &mut host, &mut (), args.program.max_steps);
    drive::conclude(&machine, &mut host, &stop)
}
