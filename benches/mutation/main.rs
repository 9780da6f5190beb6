//! `cargo bench --bench mutation [-- ALLOCATOR...]`: how many mistakes planted in the shipped
//! allocators `mipskit trace` catches, and how often it names the line.
//!
//! Whether a mutant changes behaviour is decided without any check: `replay.s` plays the same
//! workloads under a plain `mipskit run`, and its output is compared with the original's.

#[path = "../common/mod.rs"]
pub mod common;

mod mutants;

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use rayon::prelude::*;
use serde_json::Value;

use common::mipskit;
use mutants::{Change, Mutant};

const LARGE_POOL: u32 = 1 << 18;
/// This one fills up, so `new` may refuse a request.
const SMALL_POOL: u32 = 1 << 11;
const WORKLOADS: [(&str, u32); 3] = [
    ("random:seed=1,ops=400,live=40,max=600", LARGE_POOL),
    ("realloc:seed=2,ops=200,live=20,max=600", LARGE_POOL),
    ("random:seed=3,ops=400,live=40,max=200", SMALL_POOL),
];
/// For an allocator whose blocks are all of one size.
const SMALL_REQUESTS: &str = ",max=24";
const STEPS_PER_CALL: &str = "100000";
const STEPS_PER_REPLAY: &str = "10000000";

struct Workload {
    name: String,
    pool: u32,
    /// The program that plays it.
    replay: String,
}

struct Verdict {
    change: Change,
    line: usize,
    changes_behaviour: bool,
    is_caught: bool,
    names_the_line: bool,
    lines_named: usize,
    names_a_missing_store: bool,
}

fn output(command: &mut Command) -> Output {
    command.stdin(Stdio::null()).output().expect("mipskit starts")
}

fn workload(allocator: &str, name: &str, pool: u32) -> Workload {
    let has_one_size = !allocator.contains("size at");
    let name = if has_one_size {
        name.split(",max").next().unwrap().to_owned() + SMALL_REQUESTS
    } else {
        name.to_owned()
    };
    let rep = output(mipskit().args(["trace", "--generate", &name])).stdout;
    let rep = String::from_utf8(rep).unwrap();
    let resize = if allocator.contains("\nrealloc:") { "realloc" } else { "0" };
    let mut replay = format!("POOL_BYTES = {pool}\nIDS = {}\n", rep.lines().count());
    _ = writeln!(replay, ".data\nresize: .word {resize}\noperations:");
    for line in rep.lines() {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["a" | "r", id, bytes] => _ = writeln!(replay, ".word {id}, {bytes}"),
            ["f", id] => _ = writeln!(replay, ".word {id}, 0"),
            _ => {}
        }
    }
    Workload { name, pool, replay: replay + ".word -1\n" + include_str!("replay.s") }
}

/// The exit status and the output of a plain run.
fn behaviour(allocator: &Path, workload: &Workload) -> (Option<i32>, Vec<u8>) {
    let replay = allocator.with_file_name("replay.s");
    std::fs::write(&replay, &workload.replay).unwrap();
    let ran =
        output(mipskit().args(["run", "--max-steps", STEPS_PER_REPLAY]).arg(replay).arg(allocator));
    (ran.status.code(), ran.stdout)
}

/// The diagnostic that `trace` shows, if it fails.
fn report(allocator: &Path, workload: &Workload) -> Option<Value> {
    let mut trace = mipskit();
    trace.args(["trace", "--check", "--json", "--max-steps", STEPS_PER_CALL]).arg(allocator);
    trace.args(["--pool", &workload.pool.to_string(), "--traces", &format!("@{}", workload.name)]);
    trace.args((workload.pool == SMALL_POOL).then_some("--allow-full"));
    let traced = output(&mut trace);
    let rows: Value = serde_json::from_slice(&traced.stdout)
        .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&traced.stderr)));
    let failures = [&rows[0]["shrunk"]["failure"], &rows[0]["failure"]];
    failures.into_iter().find(|failure| !failure.is_null()).map(|it| it["diagnostic"].clone())
}

fn judge(mutant: &Mutant, workloads: &[Workload], original: &[(Option<i32>, Vec<u8>)]) -> Verdict {
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("mutant.s");
    std::fs::write(&path, &mutant.source).unwrap();
    let report = workloads.iter().find_map(|workload| report(&path, workload));
    let list =
        |key: &str| report.iter().flat_map(|it| it[key].as_array().unwrap()).collect::<Vec<_>>();
    Verdict {
        change: mutant.change,
        line: mutant.line,
        changes_behaviour: workloads
            .iter()
            .zip(original)
            .any(|(it, was)| behaviour(&path, it) != *was),
        is_caught: report.is_some(),
        names_the_line: list("spans").iter().any(|span| span["line"] == mutant.line),
        lines_named: list("spans")
            .iter()
            .map(|span| span["line"].as_u64())
            .collect::<BTreeSet<_>>()
            .len(),
        names_a_missing_store: list("notes")
            .iter()
            .any(|note| note.to_string().contains("should have changed")),
    }
}

fn verdicts(path: &Path) -> Vec<Verdict> {
    let (source, scratch) = (std::fs::read_to_string(path).unwrap(), tempfile::tempdir().unwrap());
    let copy = scratch.path().join("original.s");
    std::fs::write(&copy, &source).unwrap();
    let workloads = WORKLOADS.map(|(name, pool)| workload(&source, name, pool));
    let original = workloads.each_ref().map(|workload| behaviour(&copy, workload));
    for (workload, (status, _)) in workloads.iter().zip(&original) {
        assert_eq!(
            (*status, report(&copy, workload)),
            (Some(0), None),
            "{path:?}, {}",
            workload.name
        );
    }
    mutants::of(&source).par_iter().map(|mutant| judge(mutant, &workloads, &original)).collect()
}

/// How many of those that are `among` also `hold`.
fn share(
    all: &[Verdict],
    among: impl Fn(&Verdict) -> bool,
    holds: impl Fn(&Verdict) -> bool,
) -> String {
    let whole: Vec<_> = all.iter().filter(|it| among(it)).collect();
    let part = whole.iter().filter(|it| holds(it)).count();
    format!("{part} of {} ({:.1}%)", whole.len(), 100.0 * part as f64 / whole.len().max(1) as f64)
}

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("programs/allocators");
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let moved_a_store = |it: &Verdict| it.is_caught && it.change == Change::StoreOffset;
    let mut all = Vec::new();
    println!(
        "{:16} {:>7}  {:20} {:20} missed",
        "allocator", "mutants", "caught", "store's line named"
    );
    for path in paths {
        let name = path.file_stem().unwrap().to_string_lossy();
        if !wanted.is_empty() && !wanted.iter().any(|it| *it == name) {
            continue;
        }
        let some = verdicts(&path);
        let missed = some.iter().filter(|it| it.changes_behaviour && !it.is_caught);
        let missed: Vec<_> = missed.map(|it| format!("{:?} at {}", it.change, it.line)).collect();
        let caught = share(&some, |it| it.changes_behaviour, |it| it.is_caught);
        let named = share(&some, moved_a_store, |it| it.names_the_line);
        println!("{name:16} {:7}  {caught:20} {named:20} {}", some.len(), missed.join(", "));
        all.extend(some);
    }
    let dropped_a_store = |it: &Verdict| it.is_caught && it.change == Change::DropStore;
    println!("\nmutants: {}", all.len());
    println!(
        "caught, of those that change behaviour: {}",
        share(&all, |it| it.changes_behaviour, |it| it.is_caught)
    );
    println!(
        "caught, of the others: {}",
        share(&all, |it| !it.changes_behaviour, |it| it.is_caught)
    );
    println!(
        "line named, of the caught that moved a store: {}",
        share(&all, moved_a_store, |it| it.names_the_line)
    );
    println!(
        "a word to change named, of the caught that dropped a store: {}",
        share(&all, dropped_a_store, |it| it.names_a_missing_store)
    );
    let sizes: Vec<_> =
        all.iter().filter(|it| moved_a_store(it)).map(|it| it.lines_named).collect();
    println!(
        "mean lines in a report on a moved store: {:.1}",
        sizes.iter().sum::<usize>() as f64 / sizes.len().max(1) as f64
    );
}
