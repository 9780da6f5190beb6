//! `mipskit asm`.

use std::path::PathBuf;

use super::program_args::{AssemblerArgs, accept, read_inputs};
use super::{Outcome, Status, output};
use crate::asm;
use crate::source::DiskLoader;

const EXAMPLES: &str = "\
Examples:
  mipskit asm prog.s              report every error, and print nothing if there is none
  mipskit asm --listing prog.s    show what each line becomes";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Source files, or @NAME for a shipped program
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Print address, word, machine instruction and source line
    #[arg(long)]
    listing: bool,

    #[command(flatten)]
    assembler: AssemblerArgs,
}

pub fn run(args: Args) -> Outcome {
    let program =
        accept(asm::assemble(&read_inputs(&args.files)?, &DiskLoader, &args.assembler.options()))?;
    if args.listing {
        output::print(asm::listing(&program))?;
    }
    Ok(Status::SUCCESS)
}
