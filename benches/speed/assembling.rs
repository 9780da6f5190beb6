//! The time to start, and to assemble long sources.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::{after_banner, best_of, mipskit, peak_mib, spim};

pub fn report_start(folder: &Path) {
    let file = folder.join("one_line.s");
    std::fs::write(&file, "main: jr $ra\n").unwrap();
    let mut command = mipskit();
    command.arg("run").arg(&file);
    let (ours, theirs) = (best_of(200, &mut command), best_of(200, &mut spim(&file)));
    println!(
        "\none line: {:.2} ms, {:.2} of spim's time, {:.1} MiB",
        1000.0 * ours.seconds,
        ours.seconds / theirs.seconds,
        peak_mib(&command)
    );
}

/// Ten instructions with two labels.
fn code(n: u32) -> String {
    format!(
        "f{n}:\tlw $t0, 0($sp)\t# the value\n\taddiu $t1, $t0, 7\n\tblt $t1, $t0, e{n}\n\
         \tsll $t2, $t1, 2\n\txor $t3, $t2, $t0\n\tli $t4, {n}\n\tsubu $t3, $t3, $t4\n\
         \tsw $t3, -4($sp)\n\tmove $a0, $t4\ne{n}:\tjr $ra\n"
    )
}

/// Ten lines with three labels, a variable and two changes of segment.
fn code_and_data(n: u32) -> String {
    format!(
        "\t.data\nv{n}:\t.word {n}\n\t.text\nf{n}:\tlw $t0, v{n}\t# the value\n\
         \taddiu $t1, $t0, 7\n\tblt $t1, $t0, e{n}\n\tsll $t2, $t1, 2\n\tsw $t2, 0($sp)\n\
         \tmove $a0, $t2\ne{n}:\tjr $ra\n"
    )
}

/// Routines of ten lines each, of which `main` calls the last.
fn long_source(folder: &Path, lines: u32, routine: fn(u32) -> String) -> PathBuf {
    let last = lines / 10 - 1;
    let mut source = format!("main: jal f{last}\nli $v0, 1\nsyscall\nli $v0, 10\nsyscall\n");
    source.extend((0..=last).map(routine));
    let path = folder.join(format!("lines_{lines}.s"));
    std::fs::write(&path, source).unwrap();
    path
}

pub fn report(folder: &Path) {
    report_source(folder, "code", code);
    report_source(folder, "code and data", code_and_data);
}

fn report_source(folder: &Path, name: &str, routine: fn(u32) -> String) {
    let measure = |file: &Path| {
        let mut command = mipskit();
        command.arg("run").arg(file);
        (best_of(5, &mut command), peak_mib(&command))
    };
    let file = long_source(folder, 100_000, routine);
    let (ours, memory) = measure(&file);
    let mut spim = Command::new("spim");
    let theirs = best_of(5, spim.args(["-stext", "1000000", "-file"]).arg(&file));
    assert_eq!(ours.stdout, after_banner(&theirs.stdout));
    println!(
        "100,000 lines of {name}: {:.0} ms, {:.2} of spim's time, {memory:.0} MiB",
        1000.0 * ours.seconds,
        ours.seconds / theirs.seconds
    );
    let (longer, more_memory) = measure(&long_source(folder, 1_000_000, routine));
    println!(
        "  ten times the lines: {:.1} times the time, {:.1} times the memory",
        longer.seconds / ours.seconds,
        more_memory / memory
    );
}
