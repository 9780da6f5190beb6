//! `mipskit course list`, `show` and `start`.

use std::fs;

use crate::common::{Scratch, mipskit};
use crate::{UNITS, started};

/// Fifteen minutes at 200 words a minute would be 3,000, and transcripts are slower than prose.
const MOST_WORDS: usize = 2200;

#[test]
fn list_names_every_unit_in_order() {
    let list = mipskit(&["course", "list"]).stdout;
    let rows = list.lines().filter(|line| line.starts_with(|first: char| first.is_ascii_digit()));
    let names: Vec<_> = rows.filter_map(|row| row.split_whitespace().nth(1)).collect();
    assert_eq!(names, UNITS);
    assert_eq!(mipskit(&["course"]).stdout, list);
}

#[test]
fn show_lays_out_each_lesson_and_handout() {
    for (name, number) in UNITS.iter().zip(1..) {
        let lesson = mipskit(&["course", "show", name]).stdout;
        assert!(lesson.starts_with(&format!("Lesson {number}: ")), "{lesson}");
        for part in ["Figure: ", "(mipskit) ", "\nPredict, then run\n", "\nAnswers\n"] {
            assert!(lesson.contains(part), "{name} has no {part:?}");
        }
        assert!(!["```", "**", "](", "\x1b"].iter().any(|mark| lesson.contains(mark)), "{lesson}");
        assert!(lesson.split_whitespace().count() < MOST_WORDS, "{name} is too long");
        let handout = mipskit(&["course", "show", &number.to_string(), "--lab"]).stdout;
        assert!(handout.starts_with(&format!("Lab {number}: ")), "{handout}");
    }
    assert!(mipskit(&["course", "show", "guide"]).stdout.contains("The solutions are public"));
}

#[test]
fn an_unknown_unit_gets_a_suggestion() {
    for (name, hint) in [("budy", "did you mean `buddy`?"), ("9", "choose from tour, uniform,")] {
        let outcome = mipskit(&["course", "show", name]);
        assert_eq!(outcome.status, 2);
        assert!(outcome.stderr.contains(hint), "{}", outcome.stderr);
    }
}

#[test]
fn start_makes_a_folder_and_says_what_to_run() {
    let scratch = Scratch::default();
    let said = scratch.mipskit(&["course", "start", "fit"], "").stdout;
    assert!(
        said.contains("  cd fit\n") && said.contains("mipskit grade spec.toml fit.s"),
        "{said}"
    );
    for file in ["lesson.md", "handout.md", "fit.s", "spec.toml", "demo.s"] {
        assert!(scratch.path().join("fit").join(file).is_file(), "no {file}");
    }
    let said = scratch.mipskit(&["course", "start", "fit", "my labs/3"], "").stdout;
    assert!(said.contains("  cd 'my labs/3'\n"), "{said}");
}

#[test]
fn start_restores_what_is_missing_and_keeps_what_is_there() {
    let scratch = started("uniform", &[]);
    let work = scratch.write("uniform.s", "# a night's work");
    fs::remove_file(scratch.path().join("spec.toml")).unwrap();
    let said = scratch.mipskit(&["course", "start", "uniform", "."], "").stdout;
    assert!(
        said.starts_with("Wrote 1 file in .") && said.contains("Kept your uniform.s"),
        "{said}"
    );
    assert_eq!(fs::read_to_string(work).unwrap(), "# a night's work");
    assert!(scratch.path().join("spec.toml").is_file());
}

#[test]
fn start_names_a_folder_that_it_cannot_make() {
    let scratch = Scratch::default();
    scratch.write("tour", "a file");
    let outcome = scratch.mipskit(&["course", "start", "tour"], "");
    assert_eq!(outcome.status, 2);
    assert!(outcome.stderr.contains("cannot write `tour"), "{}", outcome.stderr);
}

#[test]
fn a_student_gets_no_hidden_test_and_no_solution() {
    for name in UNITS {
        let scratch = started(name, &[]);
        assert!(!scratch.path().join("staff").exists());
        let spec = fs::read_to_string(scratch.path().join("spec.toml")).unwrap();
        assert!(spec.contains("[[test]]") && !spec.contains("hidden"), "{spec}");
    }
}

#[test]
fn start_inside_a_lab_makes_no_second_folder() {
    let scratch = Scratch::default();
    scratch.mipskit(&["course", "start", "fit"], "");
    let lab = scratch.path().join("fit");
    let mut again = crate::common::command();
    let said = crate::common::finish(again.current_dir(&lab).args(["course", "start", "fit"]), "");
    assert!(said.stdout.starts_with("Wrote 0 files") && !lab.join("fit").exists(), "{said:?}");
}
