//! How well the allocators do. Instructions are counted, so the figures are the same anywhere.

use crate::common::allocators::{items, json};
use crate::common::{mipskit, root};

fn assert_segregated_scores(traces: &[&str]) {
    let reports = json(mipskit(&[&["trace", "@segregated", "--json"], traces].concat()), 0);
    let mean = |field: &str| {
        let figures = items(&reports).iter().map(|report| report[field].as_f64().unwrap());
        figures.sum::<f64>() / items(&reports).len() as f64
    };
    assert!(mean("utilisation") >= 0.9, "{}", mean("utilisation"));
    assert!(mean("mean_instructions") <= 150.0, "{}", mean("mean_instructions"));
}

#[test]
fn segregated_meets_its_goals_on_the_shipped_traces() {
    assert_segregated_scores(&[]);
}

#[test]
fn segregated_meets_them_with_other_seeds_and_longer_traces() {
    let names = ["random", "phases", "coalescing", "alternating", "realloc", "compiler"];
    let workloads = names.map(|name| {
        [2, 3, 4].map(|seed| [2000, 6000].map(|ops| format!("@{name}:seed={seed},ops={ops}")))
    });
    let workloads = workloads.iter().flatten().flatten().map(String::as_str);
    assert_segregated_scores(&["--traces"].into_iter().chain(workloads).collect::<Vec<_>>());
}

#[test]
fn the_manuals_tables_are_what_their_commands_print() {
    let page = std::fs::read_to_string(root().join("docs/allocators.md")).unwrap();
    let examples: Vec<&str> = page.split("```console\n$ mipskit ").skip(1).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let example = example.split("```").next().unwrap().replace("\\\n", "");
        let (command, table) = example.split_once('\n').unwrap();
        assert_eq!(mipskit(&command.split_whitespace().collect::<Vec<_>>()).stdout, table);
    }
}
