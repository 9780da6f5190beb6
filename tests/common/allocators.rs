//! The shipped allocators, and broken copies of them.

use serde_json::Value;

use super::Outcome;

pub const ALLOCATORS: [&str; 11] = [
    "uniform",
    "first_fit",
    "best_fit",
    "worst_fit",
    "boundary_tag",
    "next_fit",
    "address_ordered",
    "fixed_block",
    "buddy",
    "compact",
    "segregated",
];

/// The file at `path`, from the project's root, with each old text replaced by its new one.
/// An old text must occur exactly once, so that a test cannot quietly lose its point.
pub fn edited(path: &str, edits: &[(&str, &str)]) -> String {
    let mut text = std::fs::read_to_string(super::root().join(path)).unwrap();
    for (old, new) in edits {
        assert_eq!(text.matches(old).count(), 1, "`{old}` in {path}");
        text = text.replace(old, new);
    }
    text
}

/// What the command printed, which must be JSON, after it ended with `status`.
#[track_caller]
pub fn json(outcome: Outcome, status: i32) -> Value {
    assert_eq!(outcome.status, status, "{}", outcome.stderr);
    serde_json::from_str(&outcome.stdout).unwrap()
}

/// The elements of a JSON array.
#[track_caller]
pub fn items(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[track_caller]
pub fn number(value: &Value) -> u64 {
    value.as_u64().unwrap()
}
