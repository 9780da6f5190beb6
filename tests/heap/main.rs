//! `mipskit heap`, from the outside.

#[path = "../common/mod.rs"]
pub mod common;
mod moments;
mod pictures;
mod trouble;
