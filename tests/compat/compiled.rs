//! C programs from Debian's cross compiler, under mipskit and under qemu, and ELF files.

use std::path::PathBuf;

use crate::common::{self, Outcome, Scratch, oracle};

const INPUT: &str = "a line to sort, of several reads\n";
const FREESTANDING: [&str; 4] = ["-mno-abicalls", "-fno-pic", "-static", "-nostdlib"];

fn case(name: &str) -> PathBuf {
    common::root().join("tests/cases/c").join(name)
}

/// Runs an outside tool in `scratch`.
fn tool(scratch: &Scratch, name: &str, args: &[&str]) -> Option<Outcome> {
    Some(common::finish(oracle(name)?.current_dir(scratch.path()).args(args), INPUT))
}

fn gcc(scratch: &Scratch, args: &[&[&str]]) -> Option<()> {
    let outcome = tool(scratch, "mipsel-linux-gnu-gcc", &args.concat())?;
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    Some(())
}

/// Leaves `program.s`, and `program` linked from it.
fn compile(scratch: &Scratch, name: &str, flags: &[&str]) -> Option<()> {
    let source = case(name);
    gcc(scratch, &[&FREESTANDING, flags, &["-S", source.to_str()?, "-o", "program.s"]])?;
    gcc(scratch, &[&FREESTANDING, flags, &["program.s", "-o", "program"]])
}

fn compare_with_qemu(flags: &[&str]) -> Option<()> {
    let is_big_endian = flags.contains(&"-EB");
    let (qemu, order): (_, &[&str]) =
        if is_big_endian { ("qemu-mips", &["--big-endian"]) } else { ("qemu-mipsel", &[]) };
    for name in ["allocator.c", "control.c", "data.c", "floats.c", "integers.c", "sort_input.c"] {
        let scratch = Scratch::default();
        compile(&scratch, name, flags)?;
        let expected = tool(&scratch, qemu, &["program", "one", "two"])?;
        assert!(expected.status >= 0 && !expected.stdout.is_empty(), "{name}: {expected:?}");
        for file in [&["program"], &[&["program.s"], order].concat()[..]] {
            let ours = scratch.mipskit(&[&["run"], file, &["--", "one", "two"]].concat(), INPUT);
            assert_eq!(ours, expected, "{name} {flags:?} as {file:?}");
        }
    }
    Some(())
}

#[test]
fn unoptimised_programs_do_as_under_qemu() {
    compare_with_qemu(&["-O0"]);
}

#[test]
fn optimised_programs_do_as_under_qemu() {
    compare_with_qemu(&["-O2"]);
}

#[test]
fn big_endian_programs_with_debugging_data_do_as_under_qemu() {
    compare_with_qemu(&["-O2", "-EB", "-g"]);
}

#[test]
fn floating_point_code_for_mips_1_assembles() {
    let scratch = Scratch::default();
    let Some(()) = compile(&scratch, "floats.c", &["-O2", "-march=mips1", "-mfp32"]) else {
        return;
    };
    let Some(expected) = tool(&scratch, "qemu-mipsel", &["program"]) else { return };
    assert_eq!(scratch.mipskit(&["run", "program.s"], ""), expected);
}

#[test]
fn small_data_is_reached_through_the_linkers_global_pointer() {
    let scratch = Scratch::default();
    let Some(()) = compile(&scratch, "allocator.c", &["-O2", "-G8"]) else { return };
    assert_eq!(scratch.mipskit(&["run", "program"], "").stdout, "488 360 ");
}

#[test]
fn a_static_c_library_starts_and_serves_the_console_and_malloc() {
    let (scratch, source) = (Scratch::default(), case("hosted.c"));
    let Some(()) = gcc(&scratch, &[&["-static", source.to_str().unwrap(), "-o", "program"]]) else {
        return;
    };
    let Some(expected) = tool(&scratch, "qemu-mipsel", &["program", "one"]) else { return };
    assert_eq!(expected.status, 3);
    assert_eq!(scratch.mipskit(&["run", "program", "--", "one"], INPUT), expected);
}

#[test]
fn an_allocator_in_c_is_drawn_from_a_description_in_a_file() {
    let (scratch, description) = (Scratch::default(), case("allocator.heap"));
    let Some(()) = compile(&scratch, "allocator.c", &["-O2"]) else { return };
    for file in ["program", "program.s"] {
        let args = ["heap", file, "--json", "--heap", description.to_str().unwrap()];
        let outcome = scratch.mipskit(&args, "");
        let heap: serde_json::Value = serde_json::from_str(&outcome.stdout).expect(&outcome.stderr);
        let blocks = heap["blocks"].as_array().unwrap().iter();
        let blocks: Vec<_> = blocks.map(|it| format!("{} {}", it["size"], it["state"])).collect();
        // 24, 100 and 8 bytes, each with a header, were cut from the end of 512.
        assert_eq!(blocks, ["352 \"free\"", "16 \"used\"", "112 \"free\"", "32 \"used\""]);
    }
}

#[test]
fn a_file_that_cannot_run_is_named_for_what_it_is() {
    let scratch = Scratch::default();
    scratch.write("a.c", "void __start(void) {}");
    let kinds: [(&[&str], &str); 4] = [
        (&["-c"], "not been linked"),
        (&["-nostdlib", "-shared", "-fpic"], "dynamically linked"),
        (&["-nostdlib", "-static", "-mabi=64", "-march=mips64r2"], "64-bit MIPS"),
        (&["-nostdlib", "-static", "-march=mips32r6"], "Release 6"),
    ];
    for (flags, expected) in kinds {
        let Some(()) = gcc(&scratch, &[flags, &["a.c", "-o", "a"]]) else { return };
        let outcome = scratch.mipskit(&["run", "a"], "");
        assert!(outcome.status == 2 && outcome.stderr.contains(expected), "{outcome:?}");
    }
}

#[test]
fn a_written_file_is_read_by_objdump_and_runs_as_its_source_does() {
    for order in [&[][..], &["--big-endian"]] {
        let scratch = Scratch::default();
        let run = |args: &[&str]| scratch.mipskit(&[args, order].concat(), "");
        assert_eq!(run(&["asm", "@first_fit", "-o", "demo"]).status, 0);
        assert_eq!(run(&["run", "demo"]), run(&["run", "@first_fit"]));
        assert_eq!(run(&["heap", "demo"]), run(&["heap", "@first_fit"]));
        let Some(listing) = tool(&scratch, "mips-linux-gnu-objdump", &["-d", "demo"]) else {
            return;
        };
        assert_eq!(listing.stderr, "");
        assert!(listing.stdout.contains("0c100009 \tjal\t400024 <main>"), "{}", listing.stdout);
    }
}

#[test]
fn asm_reports_a_mistake_in_a_heap_description_and_spares_its_source() {
    let scratch = Scratch::default();
    scratch.write("bad.s", "#@heap size 8; pool nowhere; used bit 0\nmain: jr $ra\n");
    let outcome = scratch.mipskit(&["asm", "bad.s"], "");
    assert!(outcome.status == 65 && outcome.stderr.contains("`nowhere`"), "{outcome:?}");
    let source = scratch.write("good.s", "main: jr $ra\n");
    assert_eq!(scratch.mipskit(&["asm", "good.s", "-o", "./good.s"], "").status, 2);
    assert_eq!(std::fs::read_to_string(source).unwrap(), "main: jr $ra\n");
}
