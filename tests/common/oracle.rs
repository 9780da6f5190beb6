//! Finding the outside tools that tests compare with.

use std::io::Write;
use std::process::Command;

/// An outside tool to compare with. Where it is missing the test skips, but never under CI.
pub fn oracle(tool: &str) -> Option<Command> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    if std::env::split_paths(&path).any(|folder| folder.join(tool).is_file()) {
        return Some(Command::new(tool));
    }
    assert!(std::env::var_os("CI").is_none(), "`{tool}` must be installed under CI");
    // Written past the test runner's capture, so that the skip is seen.
    _ = writeln!(std::io::stderr(), "skipped: `{tool}` is not installed");
    None
}
