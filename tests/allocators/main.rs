//! The shipped allocators, run as MIPS programs.

#[path = "../common/mod.rs"]
pub mod common;
mod compaction;
mod interface;
mod scores;
mod spim;
mod stress;
mod worked_examples;
