//! Long random workloads, with the description checked after every call.

use crate::common::allocators::{ALLOCATORS, items, json, number};
use crate::common::{command, finish, mipskit};

fn largest_request(allocator: &str) -> u32 {
    match allocator {
        "uniform" => 104,
        "fixed_block" => 32,
        _ => 300,
    }
}

#[test]
fn each_survives_100_000_random_operations() {
    for name in ALLOCATORS {
        // Slivers pile up on the list of `first_fit`, so its time grows with a run's length squared.
        let runs = if name == "first_fit" { 20 } else { 1 };
        let (ops, max) = (100_000 / runs, largest_request(name));
        let workloads =
            (0..runs).map(|seed| format!("@random:seed={seed},ops={ops},live=100,max={max}"));
        // `compact` reuses nothing until it is asked to collect.
        let pool = if name == "compact" { "16M" } else { "1M" };
        let mut trace = command();
        trace.args(["trace", &format!("@{name}"), "--pool", pool, "--json", "--traces"]);
        let reports = json(finish(trace.args(workloads), ""), 0);
        let done = items(&reports).iter().map(|report| number(&report["operations"]));
        assert_eq!(done.sum::<u64>(), 100_000, "{name}");
    }
}

#[test]
fn each_stays_sound_in_a_pool_that_is_often_full() {
    // The small pools have room for no block, or for barely one, and end at odd addresses.
    for pool in ["64", "77", "130", "3001"] {
        for name in ALLOCATORS {
            let workload = format!("@random:ops=1500,live=150,max={}", largest_request(name));
            let allocator = format!("@{name}");
            let args = ["trace", &allocator, "--traces", &workload, "--pool", pool];
            let reports =
                json(mipskit(&[&args[..], &["--allow-full", "--check", "--json"]].concat()), 0);
            assert!(number(&items(&reports)[0]["refused"]) > 0, "{name} in {pool}");
        }
    }
}
