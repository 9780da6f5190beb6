//! Grades each lab's starter and samples, and holds them to what `variants.toml` says.

use std::fs;

use serde::Deserialize;

use crate::common::Scratch;
use crate::{started, unit_folder};

const FULL_MARKS: f64 = 100.0;
const LABS_WITH_TWO_SOLUTIONS: [&str; 3] = ["uniform", "fit", "boundary-tags"];

#[derive(Deserialize)]
struct Variants {
    file: String,
    other_constants: Option<(String, String)>,
    sample: Vec<Sample>,
}

#[derive(Deserialize)]
struct Sample {
    name: String,
    score: f64,
    #[serde(default)]
    within: f64,
    says: Option<String>,
}

#[derive(Deserialize)]
struct Report {
    max_score: f64,
    submissions: Vec<Submission>,
}

#[derive(Deserialize)]
struct Submission {
    score: f64,
    problem: Option<serde_json::Value>,
}

pub fn check(name: &str) {
    let variants = fs::read_to_string(unit_folder(name).join("staff/variants.toml")).unwrap();
    let variants: Variants = toml::from_str(&variants).unwrap();
    let lab = started(name, &["--instructor"]);
    let path = |sample: &Sample| format!("staff/samples/{}/{}", sample.name, variants.file);
    let (right, wrong): (Vec<_>, Vec<_>) =
        variants.sample.iter().partition(|sample| sample.score == FULL_MARKS);
    assert!(wrong.len() >= 4);
    assert!(right.len() > usize::from(LABS_WITH_TWO_SOLUTIONS.contains(&name)));

    assert!(grade(&lab, "staff/spec.toml", &variants.file).submissions[0].score < 20.0);
    for sample in &variants.sample {
        let report = grade(&lab, "staff/spec.toml", &path(sample));
        let score = report.submissions[0].score;
        assert_eq!(report.max_score, FULL_MARKS);
        assert!((score - sample.score).abs() <= sample.within, "{} scores {score}", sample.name);
    }

    // What names a mistake must be in the feedback that the student can see.
    let feedback = |sample| {
        let text = lab.mipskit(&["grade", "spec.toml", &path(sample)], "").stdout;
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let when_right = feedback(right[0]);
    for sample in wrong {
        let (says, said) = (sample.says.as_ref().unwrap(), feedback(sample));
        assert!(said.contains(says) && !when_right.contains(says), "{}: {said}", sample.name);
    }

    let handout = fs::read_to_string(lab.path().join("handout.md")).unwrap();
    let visible = grade(&lab, "spec.toml", &path(right[0])).max_score;
    assert!(handout.replace('\n', " ").contains(&format!("are worth {visible} of the 100 points")));
    assert!(when_right.ends_with(&format!("are worth {} more", FULL_MARKS - visible)));

    if let Some((old, new)) = &variants.other_constants {
        let spec = fs::read_to_string(lab.path().join("staff/spec.toml")).unwrap();
        assert!(spec.contains(old));
        lab.write("changed.toml", spec.replace(old, new));
        for sample in right {
            let score = grade(&lab, "changed.toml", &path(sample)).submissions[0].score;
            assert_eq!(score, FULL_MARKS, "{} with {new}", sample.name);
        }
    }
}

/// The report on one file, which must assemble.
fn grade(lab: &Scratch, spec: &str, file: &str) -> Report {
    let outcome = lab.mipskit(&["grade", spec, file, "--format", "json"], "");
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    let report: Report = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!(report.submissions[0].problem, None, "{file}");
    report
}
