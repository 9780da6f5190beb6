//! The run-time checks, end to end.

#[path = "../common/mod.rs"]
pub mod common;

mod case_files;
mod command_line;
mod no_false_alarms;

use serde_json::Value;

/// The objects that `--message-format json` wrote.
fn messages(outcome: &common::Outcome) -> Vec<Value> {
    outcome.stderr.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
}
