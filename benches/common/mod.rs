//! What the benchmarks share. Each declares it as `pub mod common`.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

/// The optimised binary.
pub fn mipskit() -> Command {
    Command::new(env!("CARGO_BIN_EXE_mipskit"))
}

/// Debian's `spim`, set to run `file`.
pub fn spim(file: &Path) -> Command {
    let mut command = Command::new("spim");
    command.arg("-file").arg(file);
    command
}

/// What `spim` printed after the five lines of its banner.
pub fn after_banner(output: &[u8]) -> &[u8] {
    output.splitn(6, |&byte| byte == b'\n').nth(5).unwrap_or_default()
}

pub struct Timed {
    pub seconds: f64,
    pub stdout: Vec<u8>,
}

/// The quickest of `runs` runs, each of which must succeed.
pub fn best_of(runs: u32, command: &mut Command) -> Timed {
    let once = |_| {
        let start = Instant::now();
        let output = command.stdin(Stdio::null()).output();
        let seconds = start.elapsed().as_secs_f64();
        let output = output.unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
        assert!(
            output.status.success(),
            "{command:?}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        Timed { seconds, stdout: output.stdout }
    };
    (0..runs).map(once).min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("at least one run")
}

/// The peak resident memory of one run in MiB, as GNU `time` reports it.
pub fn peak_mib(command: &Command) -> f64 {
    let mut time = Command::new("time");
    time.args(["-f", "\n%M"]).arg(command.get_program()).args(command.get_args());
    if let Some(folder) = command.get_current_dir() {
        time.current_dir(folder);
    }
    let output = time.stdin(Stdio::null()).stdout(Stdio::null()).output();
    let report = output.expect("GNU `time` is installed").stderr;
    let report = String::from_utf8_lossy(&report);
    report.lines().last().and_then(|kib| kib.parse::<f64>().ok()).expect("a size in KiB") / 1024.0
}
