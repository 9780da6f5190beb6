//! `cargo bench --bench debugger`: what history costs, a step back in a long run, and a frame.

pub mod common;
#[cfg(unix)]
#[path = "../tests/debugger/pty.rs"]
pub mod pty;

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::time::Instant;

use common::mipskit;

const STEPS: &str = "100000000";
/// The checks are slow, so they get a tenth as many steps.
const CHECKED_STEPS: &str = "10000000";
const RUNS: usize = 3;
const KERNELS: [(&str, &str); 4] = [
    ("calls", include_str!("speed/kernels/calls.s")),
    ("sort", include_str!("speed/kernels/sort.s")),
    ("free list", include_str!("speed/kernels/free_list.s")),
    ("strings", include_str!("speed/kernels/strings.s")),
];

/// Makes 10,000 blocks, frees every other one, and then takes and frees one for ever.
const MANY_BLOCKS: &str = r#"
        .data
        .align  3
pool:   .space  320008
        .text
        .globl  main
main:   la      $a0, pool
        li      $a1, 320008
        jal     heap_init
        li      $s0, 10000
fill:   li      $a0, 24
        jal     new
        addiu   $s0, $s0, -1
        bnez    $s0, fill
        la      $s0, pool+8
        la      $s1, pool+320000
thin:   move    $a0, $s0
        jal     delete
        addiu   $s0, $s0, 64
        bltu    $s0, $s1, thin
churn:  li      $a0, 24
        jal     new
        move    $a0, $v0
        jal     delete
        b       churn
"#;

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

fn best(once: impl Fn() -> f64) -> f64 {
    (0..RUNS).map(|_| once()).fold(f64::MAX, f64::min)
}

struct Batch(Child, BufReader<ChildStdout>);

impl Batch {
    fn start(files: &[&str], steps: &str, checks: &str) -> Batch {
        let mut command = mipskit();
        command.arg("debug").args(files).args(["--max-steps", steps, checks]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let answers = BufReader::new(child.stdout.take().unwrap());
        Batch(child, answers)
    }

    /// The seconds that `command` takes. Its answer must hold `expected`.
    fn time(&mut self, command: &str, expected: &str) -> f64 {
        seconds(|| {
            writeln!(self.0.stdin.as_ref().unwrap(), "{command}\nprint 0").unwrap();
            let lines = (&mut self.1).lines().map(Result::unwrap);
            let answer: String = lines.take_while(|line| line != "0 = 0").collect();
            assert!(answer.contains(expected), "{answer}");
        })
    }

    fn peak_mib(&self) -> Option<f64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.0.id())).ok()?;
        let kib = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
        Some(kib.parse::<f64>().ok()? / 1024.0)
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        _ = self.0.wait();
    }
}

fn report_history(name: &str, files: &[&str]) {
    let run = |steps| {
        let status = mipskit().arg("run").args(files).args(["--max-steps", steps]).output();
        assert_eq!(status.unwrap().status.code(), Some(124));
    };
    let speed = |steps, checks| {
        let debug = best(|| Batch::start(files, steps, checks).time("continue", "error[limit]"));
        best(|| seconds(|| run(steps))) / debug
    };
    let (plain, checked) = (speed(STEPS, "--check=none"), speed(CHECKED_STEPS, "--check"));
    let mut batch = Batch::start(files, STEPS, "--check=none");
    batch.time("continue", "error[limit]");
    let back = (0..5000).map(|_| batch.time("reverse-step", "=>")).fold(0.0, f64::max);
    let memory = batch.peak_mib().map_or("unknown".to_owned(), |mib| format!("{mib:.0} MiB"));
    println!("{name:<14} {plain:>9.2} {checked:>12.2} {:>14.1} ms {memory:>12}", 1000.0 * back);
}

/// From a key going in to the end of its frame coming out, with the step and the walk of the heap.
#[cfg(unix)]
fn report_frames(files: &[&str]) {
    let mut terminal = pty::Terminal::debug(files, 200, 60);
    terminal.wait_for("paused").press(":until churn\r").wait_for("free 160,000 bytes");
    terminal.wait_until(|screen| screen.starts_with(" paused"));
    let frame = |_| {
        let status = terminal.screen().contents().lines().next().unwrap().to_owned();
        seconds(|| _ = terminal.press("s").wait_until(|screen| !screen.starts_with(&status)))
    };
    let mut times: Vec<f64> = (0..200).map(frame).map(|seconds| 1000.0 * seconds).collect();
    times.sort_by(f64::total_cmp);
    let (median, slowest) = (times[times.len() / 2], times[times.len() - 1]);
    println!(
        "\n10,000 blocks at 200x60, key to frame: median {median:.1} ms, slowest {slowest:.1} ms"
    );
}

fn main() {
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("program.s");
    let file = path.to_str().unwrap();
    println!("`continue` as a share of `run`'s speed, and the slowest of 5,000 steps back");
    println!("after {STEPS} instructions\n");
    println!("program          history  with checks         step back  peak memory");
    for (name, kernel) in KERNELS {
        let runtime = include_str!("speed/spim_runtime.s");
        std::fs::write(&path, format!("ROUNDS = 1000000\n{kernel}{runtime}")).unwrap();
        report_history(name, &[file]);
    }
    std::fs::write(&path, MANY_BLOCKS).unwrap();
    let files = [file, "@allocators/boundary_tag"];
    report_history("10,000 blocks", &files);
    #[cfg(unix)]
    report_frames(&files);
}
