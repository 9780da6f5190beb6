//! The course: its command, its labs' grading, and its pages' transcripts and figures.

mod command;
#[path = "../common/mod.rs"]
pub mod common;
mod labs;
mod pages;

use std::path::PathBuf;

use common::Scratch;

/// The folder in course/ of the unit called `name`.
fn unit_folder(name: &str) -> PathBuf {
    let entries = std::fs::read_dir(common::root().join("course")).unwrap();
    let mut paths = entries.map(|entry| entry.unwrap().path());
    paths.find(|path| path.to_string_lossy().ends_with(&format!("-{name}"))).unwrap()
}

/// A fresh folder with what `mipskit course start` writes.
fn started(name: &str, flags: &[&str]) -> Scratch {
    let scratch = Scratch::default();
    let outcome = scratch.mipskit(&[&["course", "start", name, "."], flags].concat(), "");
    assert_eq!((outcome.status, &*outcome.stderr), (0, ""));
    scratch
}

/// Declares `UNITS`, and a module of tests for each of them.
macro_rules! units {
    ($($module:ident $name:literal),*) => {
        const UNITS: &[&str] = &[$($name),*];
        $(mod $module {
            #[test]
            fn lab() {
                crate::labs::check($name);
            }

            #[test]
            fn pages() {
                crate::pages::check_unit($name);
            }
        })*
    };
}

units!(
    tour "tour", uniform "uniform", fit "fit", boundary_tags "boundary-tags",
    bug_hunt "bug-hunt", buddy "buddy", compaction "compaction", contest "contest"
);
