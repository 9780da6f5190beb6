//! `cargo bench --bench trace`: what a trace costs, and whether that grows with the heap.

#[path = "common/mod.rs"]
pub mod common;

use common::{best_of, mipskit};

/// The seconds that `segregated` takes over a random workload.
fn seconds(ops: u32, live: u32, flags: &[&str]) -> f64 {
    let workload = format!("@random:ops={ops},live={live},max=512");
    let mut command = mipskit();
    best_of(3, command.args(["trace", "@segregated", "--traces", &workload]).args(flags)).seconds
}

fn main() {
    let (plain, checked) = (seconds(24_000, 4000, &[]), seconds(24_000, 4000, &["--check"]));
    println!("24,000 operations, the heap checked after each: {plain:.3} s");
    println!("  with --check: {checked:.3} s, {:.1} times as long", checked / plain);
    let (few, many) = (seconds(240_000, 400, &[]), seconds(240_000, 40_000, &[]));
    println!("240,000 operations: {:.1} times as long with 100 times the blocks", many / few);
}
