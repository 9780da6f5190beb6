//! Finding allocators and traces, and the shape of the output.

use crate::common::allocators::{items, json};
use crate::common::{Scratch, mipskit};
use crate::{BUMP, trace_edited};

#[test]
fn json_has_an_object_for_each_allocator_and_trace() {
    let args = ["trace", BUMP, "@next_fit", "--traces", "@phases", "@compiler:ops=50", "--json"];
    let reports = json(mipskit(&args), 0);
    let pairs = items(&reports).iter().map(|it| format!("{} {}", it["allocator"], it["trace"]));
    let expected = [BUMP, "@next_fit"]
        .map(|name| ["@phases", "@compiler:ops=50"].map(|trace| format!("{name:?} {trace:?}")));
    assert_eq!(pairs.collect::<Vec<_>>(), expected.concat());
    for report in items(&reports) {
        assert_eq!(report["ok"], true);
        assert!((0.01..=1.0).contains(&report["utilisation"].as_f64().unwrap()));
    }
}

#[test]
fn several_allocators_stand_side_by_side() {
    let args = ["trace", "@first_fit", "@uniform", "--traces", "@random:ops=50", "--pool", "1M"];
    let outcome = mipskit(&args);
    let rows: Vec<Vec<&str>> =
        outcome.stdout.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(rows[0], ["utilisation", "random:ops=50", "mean", "instr/op", "worst"]);
    assert!(rows[1][0] == "@first_fit" && rows[1][1].ends_with('%'));
    assert_eq!(rows[2][..2], ["@uniform", "unsuited"]);
    assert_eq!(outcome.status, 0);
}

#[test]
fn a_generated_file_in_a_folder_is_the_workload() {
    let scratch = Scratch::default();
    scratch.write("traces/a.rep", mipskit(&["trace", "--generate", "phases:seed=2"]).stdout);
    scratch.write("traces/notes.txt", "not a trace");
    let args = ["trace", "@next_fit", "--json", "--traces", "traces", "@phases:seed=2"];
    let reports = json(scratch.mipskit(&args, ""), 0);
    let [file, workload] = items(&reports) else { panic!("{reports}") };
    assert_eq!(file["operations"], 2000);
    assert_eq!(file["utilisation"], workload["utilisation"]);
}

#[test]
fn the_habits_of_malloc_lab_files_run() {
    let trace =
        "20000\r\n3\r\n7\r\n1\r\nf -1\r\nr 2 9\r\na 1 0\r\nr 2 0\r\nf 1\r\na 0 5\r\nf 0\r\nf 9";
    for allocator in [BUMP, "programs/allocators/segregated.s"] {
        assert_eq!(json(trace_edited(allocator, &[], trace, &["--json"]), 0)[0]["operations"], 7);
    }
}

#[test]
fn a_description_may_come_from_another_file() {
    let scratch = Scratch::default();
    scratch.write("strict", "size at 0; header 8; list free_head, next at 4; promise merged");
    let outcome = scratch.mipskit(&["trace", "@first_fit", "--heap", "strict"], "");
    assert!(outcome.status == 70 && outcome.stderr.starts_with("error[unmerged]"), "{outcome:?}");
}

#[test]
fn bad_input_is_named_and_has_its_status() {
    for (outcome, status, expected) in [
        (trace_edited(BUMP, &[], "a 0 8\nf 1\n", &[]), 2, "my.rep:2: id 1 is freed"),
        (trace_edited(BUMP, &[], "", &["--traces", "none.rep"]), 2, "none.rep"),
        (trace_edited(BUMP, &[], "", &["--traces", "@randon"]), 2, "did you mean `random`?"),
        (trace_edited(BUMP, &[], "", &["--pool", "8"]), 2, "the least is 64 bytes"),
        (mipskit(&["trace", "@segregate"]), 2, "did you mean `@segregated`?"),
        (trace_edited(BUMP, &[("delete:", "delet:")], "", &[]), 65, "no routine `delete`"),
        (trace_edited(BUMP, &[("delete:", "delete: mov")], "", &[]), 65, "mov"),
        (trace_edited(BUMP, &[("delete:", "#@heap sise 8\ndelete:")], "", &[]), 65, "`size`?"),
    ] {
        assert!(outcome.status == status && outcome.stderr.contains(expected), "{outcome:?}");
        assert_eq!(outcome.stdout, "");
    }
}
