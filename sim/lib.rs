//! mipskit: a MIPS32 assembler, simulator, debugger and autograder that understands the heap.
//!
//! The command line is the interface. docs/architecture.md describes the modules.

#[cfg(test)]
mod fuzz;
mod heap;
mod isa;
mod machine;
mod program;
mod source;
mod trace;
