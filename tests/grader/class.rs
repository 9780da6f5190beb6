//! The sample class gets the right scores, however it arrives.

use super::*;

/// Worked out by hand from the spec's points: 2, 1, 3, 2 and 2.
const CLASS: [(&str, f64, &str); 11] = [
    ("binary_junk", 0.0, "not-text not-text not-text not-text not-text"),
    ("does_not_assemble", 0.0, "operands operands operands operands operands"),
    ("empty", 0.0, "empty-file empty-file empty-file empty-file empty-file"),
    ("endless_loop", 0.0, "limit limit limit limit limit"),
    ("memory_hog", 0.0, "limit limit limit limit limit"),
    ("no_largest", 6.0, "ok ok ok missing-label missing-label"),
    ("output_flood", 0.0, "limit limit limit limit limit"),
    ("phrase_only", 2.0, "ok wrong-output missing-label missing-label missing-label"),
    ("right", 10.0, "ok ok ok ok ok"),
    ("starts_from_zero", 8.0, "ok ok ok ok wrong-value"),
    ("utf16", 10.0, "ok ok ok ok ok"),
];

/// The class's files, each under the path that `path` makes of a name and an ID.
fn files(path: impl Fn(&str, usize) -> String) -> Vec<(String, Vec<u8>)> {
    (100..).zip(CLASS).map(|(id, (name, ..))| (path(name, id), student(name))).collect()
}

fn downloads(folder: &Scratch) -> [&'static str; 8] {
    for (path, bytes) in files(|name, _| format!("folders/{name}/sums.s")) {
        folder.write(&path, bytes);
    }
    let mut canvas = files(|name, id| format!("{name}_{id}_9{id}_sums.s"));
    canvas.push(("__MACOSX/._right_108_9108_sums.s".into(), vec![0; 9]));
    folder.write("canvas.zip", zip(&canvas));
    folder.write("wrapped.zip", zip(&[("downloads/canvas.zip", zip(&canvas))]));
    let moodle = files(|name, id| format!("{name}_{id}_assignsubmission_file/sums.s"));
    folder.write("moodle.zip", zip(&moodle));
    let flat = files(|name, id| format!("{name}_{id}_assignsubmission_file_sums.s"));
    folder.write("moodle_flat.zip", zip(&flat));
    let blackboard = files(|name, _| format!("Lab_2_{name}_attempt_2026-01-02-03-04-05_sums.s"));
    folder.write("blackboard.zip", zip(&blackboard));
    let mut export = files(|_, id| format!("assignment_7_export/submission_{id}/sums.s"));
    let people = files(|name, id| {
        format!("---\nsubmission_{id}:\n  :submitters:\n  - :name: {name}\n    :sid: '{id}'\n")
    });
    let metadata: String = people.into_iter().map(|(text, _)| text).collect();
    export.push(("assignment_7_export/submission_metadata.yml".into(), metadata.into()));
    folder.write("gradescope.zip", zip(&export));
    let own_zips = files(|name, _| format!("{name}.zip")).into_iter();
    let own_zips = own_zips.map(|(name, bytes)| (name, zip(&[("my lab/sums.s", bytes)])));
    folder.write("zips.zip", zip(&own_zips.collect::<Vec<_>>()));
    [
        "folders",
        "canvas.zip",
        "wrapped.zip",
        "moodle.zip",
        "moodle_flat.zip",
        "blackboard.zip",
        "gradescope.zip",
        "zips.zip",
    ]
}

#[test]
fn every_kind_of_download_gives_the_same_right_results() {
    let folder = Scratch::default();
    let mut feedback = Vec::new();
    for download in downloads(&folder) {
        let class = submissions(&folder, &[&spec_path(), download]);
        assert_eq!(class.len(), CLASS.len(), "{download}");
        for (found, (name, score, verdicts)) in class.iter().zip(CLASS) {
            let tests = found["tests"].as_array().unwrap();
            let found_row = (found["name"].as_str(), found["score"].as_f64(), codes(tests));
            assert_eq!(found_row, (Some(name), Some(score), verdicts.to_owned()), "{download}");
            assert_eq!(found["problem"].is_string(), ["binary_junk", "empty"].contains(&name));
        }
        let text = grade(&folder, &[&spec_path(), download, "--verbose", "--show-hidden"]);
        let lines = text.lines().filter(|line| !line.starts_with("  debug: "));
        feedback.push(lines.collect::<Vec<_>>().join("\n"));
    }
    feedback.iter().for_each(|text| assert_eq!(*text, feedback[0]));
}

#[test]
fn one_worker_and_many_write_the_same_bytes() {
    let folder = Scratch::default();
    let others = downloads(&folder).map(|download| (download, "json"));
    let formats = ["text", "csv", "canvas", "moodle", "junit", "html"].map(|it| ("moodle.zip", it));
    for (download, format) in others.into_iter().chain(formats) {
        let with = |jobs| grade(&folder, &[&spec_path(), download, "-f", format, "--jobs", jobs]);
        assert_eq!(with("1"), with("8"), "{download} as {format}");
    }
}

#[test]
fn a_byte_order_mark_and_windows_line_ends_change_nothing() {
    let report = |save: fn(String) -> String| {
        let folder = Scratch::default();
        for name in ["spec.toml", "three.out", "students/right.s", "students/phrase_only.s"] {
            let text = std::fs::read_to_string(root().join("tests/cases/class").join(name));
            folder.write(name, save(text.unwrap().replace('\r', "")));
        }
        grade(&folder, &["spec.toml", "students", "--format", "json"])
    };
    assert_eq!(report(|text| format!("\u{feff}{}", text.replace('\n', "\r\n"))), report(|it| it));
}

#[test]
fn fail_under_sets_the_exit_status() {
    let status = |mark| {
        let file = "tests/cases/class/students/starts_from_zero.s";
        common::mipskit(&["grade", SPEC, file, "--fail-under", mark]).status
    };
    assert_eq!([status("80"), status("80.5%"), status("101")], [0, 1, 2]);
}
