//! Each thing that a trace checks, broken in turn.

use serde_json::Value;

use crate::common::allocators::{items, json};
use crate::{BUMP, trace_edited};

const SEGREGATED: &str = "programs/allocators/segregated.s";
const BOUNDARY_TAG: &str = "programs/allocators/boundary_tag.s";
const FIRST_FIT: &str = "programs/allocators/first_fit.s";
const THREE: &str = "a 0 40\na 1 40\na 2 40\nf 1\nf 0\nf 2\n";

/// The report on `trace`, which must be of a bug with this code.
#[track_caller]
fn bug(path: &str, edits: &[(&str, &str)], trace: &str, code: &str) -> Value {
    let report = json(trace_edited(path, edits, trace, &["--json"]), 70)[0].take();
    assert_eq!((&report["ok"], &report["failure"]["kind"]), (&false.into(), &"bug".into()));
    assert_eq!(report["failure"]["diagnostic"]["code"], code, "{report:#}");
    report
}

#[test]
fn a_misaligned_block() {
    let report = bug(BUMP, &[("sll     $t0, $t0, 2", "addiu $t0, $a0, 1")], THREE, "misaligned");
    assert_eq!(report["failure"]["operation"], 2);
    assert_eq!(trace_edited(BUMP, &[], THREE, &["--align", "4"]).status, 0);
    assert!(trace_edited(BUMP, &[], THREE, &["--align", "8"]).stderr.contains("aligned to 8"));
}

#[test]
fn a_block_that_starts_or_ends_outside_the_pool() {
    bug(BUMP, &[("sw      $a0, top", "la $t0, -16($a0)\nsw $t0, top")], THREE, "out-of-pool");
    bug(BUMP, &[("bgtu    $t0, $t1, full", "")], "a 0 67108865\n", "out-of-pool");
}

#[test]
fn blocks_that_overlap_or_enclose_each_other() {
    bug(BUMP, &[("sw      $t0, top", "")], THREE, "overlap");
    // Each block starts 8 bytes below the one before.
    let downwards = [
        ("sw      $a0, top", "la $t0, 512($a0)\nsw $t0, top"),
        ("sw      $t0, top\n        jr", "la $t0, -8($v0)\nsw $t0, top\njr"),
    ];
    assert_eq!(trace_edited(BUMP, &downwards, "a 0 4\na 1 8\n", &[]).status, 0);
    bug(BUMP, &downwards, "a 0 4\na 1 400\n", "overlap");
}

#[test]
fn a_store_into_a_payload_is_shown_at_its_line() {
    let edits = [("delete:\n", "delete: sw $zero, -8($a0)\n")];
    bug(BUMP, &edits, THREE, "payload-overwritten");
    let printed = trace_edited(BUMP, &edits, THREE, &[]).stderr;
    assert!(printed.contains("delete: sw $zero, -8($a0)"), "{printed}");
}

#[test]
fn a_realloc_that_copies_too_little() {
    let edits = [("addu    $t0, $a0, $t0           # the block's end", "la $t0, 8($a0)")];
    bug(SEGREGATED, &edits, "a 0 40\na 1 40\nr 0 4000\n", "lost-payload");
}

#[test]
fn a_broken_description_shrinks_from_a_long_trace() {
    for (old, code, most) in [
        ("sw      $t0, PREV($t1)", "previous-disagrees", 10),
        ("sw      $a1, TAG_BELOW($t0)", "footer-disagrees", 0),
    ] {
        let report = bug(BOUNDARY_TAG, &[(old, "")], "", code);
        assert!(items(&report["shrunk"]["operations"]).len() <= most, "{report:#}");
    }
    bug(BOUNDARY_TAG, &[("bnez    $t1, delete_push", "b delete_push")], THREE, "unmerged");
}

#[test]
fn a_fault_an_exit_and_an_endless_loop() {
    let deleting = |body: &str| {
        let edit = format!("delete: {body}\n");
        trace_edited(BUMP, &[("delete:\n", &edit)], THREE, &["--max-steps", "1000"])
    };
    for (body, status, expected) in [
        ("lw $t0, 0($zero)", 70, "at operation 2, `f 0`"),
        ("li $v0, 10\nsyscall", 70, "ended the program instead of returning"),
        ("b delete", 124, "`delete` has not returned after 1000 instructions"),
    ] {
        let outcome = deleting(body);
        assert!(outcome.status == status && outcome.stderr.contains(expected), "{outcome:?}");
    }
}

#[test]
fn running_out_of_memory_is_no_bug_unless_a_block_was_plainly_free() {
    let flags = ["--pool", "128", "--json"];
    let report = &json(trace_edited(FIRST_FIT, &[], THREE, &flags), 124)[0];
    assert_eq!(report["failure"]["kind"], "out-of-memory");
    assert_eq!((&report["ok"], &report["failure"]["operation"]), (&false.into(), &3.into()));

    let flags = ["--pool", "128", "--json", "--allow-full"];
    assert_eq!(json(trace_edited(FIRST_FIT, &[], THREE, &flags), 0)[0]["refused"], 1);

    let gives_up = [("b       new_search", "b new_fail")];
    bug(FIRST_FIT, &gives_up, "a 0 8\nf 0\na 1 100\n", "missed-fit");
}

#[test]
fn one_block_size_does_not_suit_larger_requests() {
    let uniform = "programs/allocators/uniform.s";
    let flags = ["--pool", "4K", "--json"];
    assert_eq!(json(trace_edited(uniform, &[], "a 0 104\n", &flags), 0)[0]["ok"], true);
    let report = &json(trace_edited(uniform, &[], "a 0 104\na 1 105\n", &flags), 2)[0];
    assert_eq!((&report["ok"], &report["failure"]["kind"]), (&false.into(), &"unsuited".into()));
}

#[test]
fn a_violation_names_the_store_behind_it() {
    let edits =
        [("sw      $t1, NEXT($t0)\n        sw      $t0, free", "sw $t0, NEXT($t0)\nsw $t0, free")];
    let printed = trace_edited(FIRST_FIT, &edits, THREE, &[]).stderr;
    assert!(
        printed.starts_with("error[cycle]") && printed.contains("sw $t0, NEXT($t0)"),
        "{printed}"
    );
}

#[test]
fn the_run_time_checks_fail_a_trace_only_when_asked() {
    for (old, new, line) in [
        ("delete:\n", "delete: move $s3, $a0\n", "move $s3, $a0"),
        ("delete:\n", "delete: beqz $t7, gone\ngone:\n", "beqz $t7, gone"),
        ("heap_init:\n", "heap_init: lw $t0, 8($a0)\nbnez $t0, full\n", "lw $t0, 8($a0)"),
    ] {
        assert_eq!(trace_edited(BUMP, &[(old, new)], THREE, &[]).status, 0);
        let outcome = trace_edited(BUMP, &[(old, new)], THREE, &["--check"]);
        assert!(outcome.status == 70 && outcome.stderr.contains(line), "{outcome:?}");
    }
}
