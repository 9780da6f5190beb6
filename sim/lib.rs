//! mipskit: a MIPS32 assembler, simulator, debugger and autograder that understands the heap.
//!
//! The command line is the interface. docs/architecture.md describes the modules.

mod asm;
mod check;
mod cli;
mod course;
mod debug;
mod elf;
#[cfg(test)]
mod fuzz;
mod grade;
mod heap;
mod isa;
mod machine;
mod program;
mod source;
mod trace;
mod tui;

pub use cli::main;
