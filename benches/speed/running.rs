//! Six kernels under each simulator.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::{Timed, after_banner, best_of, mipskit, spim};

/// `spim` gets this many times fewer rounds, and its time is scaled up.
const SPIM_SHARE: u32 = 100;
const RUNS: u32 = 5;

/// Name, source, and the rounds that take about a second. Printing comes last.
const KERNELS: [(&str, &str, u32); 6] = [
    ("calls", include_str!("kernels/calls.s"), 3000),
    ("sort", include_str!("kernels/sort.s"), 3000),
    ("free list", include_str!("kernels/free_list.s"), 3000),
    ("strings", include_str!("kernels/strings.s"), 3000),
    ("floats", include_str!("kernels/floats.s"), 1500),
    ("printing", include_str!("kernels/printing.s"), 5000),
];

fn write_source(path: PathBuf, kernel: &str, rounds: u32, runtime: &str) -> PathBuf {
    std::fs::write(&path, format!("ROUNDS = {rounds}\n{kernel}{runtime}")).unwrap();
    path
}

fn under_qemu(folder: &Path, kernel: &str, rounds: u32) -> Timed {
    write_source(folder.join("linux.s"), kernel, rounds, include_str!("linux_runtime.s"));
    let assemble = ["mips-linux-gnu-as", "-EL", "-mips32", "-G0", "linux.s", "-o", "linux.o"];
    // Data gets pages of its own, or qemu would take each store for a change of code.
    let link = ["mips-linux-gnu-ld", "-EL", "-Tdata=0x10010000", "linux.o", "-o", "linux"];
    for words in [&assemble[..], &link] {
        best_of(1, Command::new(words[0]).args(&words[1..]).current_dir(folder));
    }
    best_of(RUNS, Command::new("qemu-mipsel").arg(folder.join("linux")))
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64)
}

pub fn report(folder: &Path) {
    println!("kernel      mipskit     qemu   time/qemu's   speed/spim's");
    let ratios = KERNELS.map(|(name, kernel, rounds)| {
        let runtime = include_str!("spim_runtime.s");
        let long = write_source(folder.join("long.s"), kernel, rounds, runtime);
        let short = write_source(folder.join("short.s"), kernel, rounds / SPIM_SHARE, runtime);
        let ours = best_of(RUNS, mipskit().arg("run").arg(long));
        let qemu = under_qemu(folder, kernel, rounds);
        let spim = best_of(2, &mut spim(&short));
        let ours_short = best_of(1, mipskit().arg("run").arg(short));
        assert!(!ours.stdout.is_empty() && ours.stdout == qemu.stdout, "{name}: qemu disagrees");
        assert!(ours_short.stdout == after_banner(&spim.stdout), "{name}: spim disagrees");
        let to_qemu = ours.seconds / qemu.seconds;
        let to_spim = spim.seconds * f64::from(SPIM_SHARE) / ours.seconds;
        println!(
            "{name:10} {:6.2} s {:6.2} s {to_qemu:13.2} {to_spim:14.0}",
            ours.seconds, qemu.seconds
        );
        to_qemu
    });
    println!(
        "geometric mean of time/qemu's: {:.2}, or {:.2} without printing",
        geometric_mean(&ratios),
        geometric_mean(&ratios[..ratios.len() - 1])
    );
}
