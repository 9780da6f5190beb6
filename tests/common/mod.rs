//! What the end-to-end tests share. Each test binary declares it as `pub mod common`.

pub mod allocators;
mod oracle;

pub use oracle::oracle;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// What a finished process printed, and its exit status (-1 after a signal).
#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub stdout: String,
    pub stderr: String,
    pub status: i32,
}

/// The binary under test, set to run in the project's root without colour.
pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mipskit"));
    command.current_dir(root()).env("NO_COLOR", "1");
    command
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Runs `command` to its end, with `input` as its standard input.
pub fn finish(command: &mut Command, input: impl AsRef<[u8]>) -> Outcome {
    let output = finish_raw(command, input.as_ref());
    Outcome {
        stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
        stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        status: output.status.code().unwrap_or(-1),
    }
}

pub fn finish_raw(command: &mut Command, input: &[u8]) -> std::process::Output {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // The program may end without reading it all.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    })
}

/// Runs `mipskit ARGS` with no input.
pub fn mipskit(args: &[&str]) -> Outcome {
    finish(command().args(args), "")
}

/// What a program prints under Debian's `spim`, without the five lines of its banner.
pub fn spim(flags: &[&str], file: &Path, input: &str) -> Option<Outcome> {
    let mut outcome = finish(oracle("spim")?.args(flags).arg("-file").arg(file), input);
    let banner_lines = if outcome.stdout.contains("\nLoaded: ") { 5 } else { 4 };
    outcome.stdout = outcome.stdout.split_inclusive('\n').skip(banner_lines).collect();
    Some(outcome)
}

/// A folder that is removed when the test ends.
pub struct Scratch(tempfile::TempDir);

impl Default for Scratch {
    fn default() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }
}

impl Scratch {
    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
        path
    }

    /// Runs `mipskit ARGS` in this folder.
    pub fn mipskit(&self, args: &[&str], input: &str) -> Outcome {
        finish(command().current_dir(self.path()).args(args), input)
    }
}

/// The files in `tests/cases/FOLDER` that end in `.s`, sorted.
pub fn cases(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(root().join("tests/cases").join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "s"));
    paths.sort();
    assert!(!paths.is_empty(), "no cases in {folder}");
    paths
}
