//! `cargo bench --bench speed`: running, starting and assembling, beside `spim` and `qemu-mipsel`.

#[path = "../common/mod.rs"]
pub mod common;

mod assembling;
mod running;

fn main() {
    let scratch = tempfile::tempdir().unwrap();
    running::report(scratch.path());
    assembling::report_start(scratch.path());
    assembling::report(scratch.path());
}
