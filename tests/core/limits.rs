//! Input past each stated limit is refused, with a message that names the limit.

use crate::common::Scratch;

fn assert_refused(source: impl AsRef<[u8]>, flags: &[&str], status: i32, words: &str) {
    let scratch = Scratch::default();
    scratch.write("big.s", source);
    let outcome = scratch.mipskit(&[&["run", "big.s"], flags].concat(), "");
    assert!(outcome.stderr.len() < 100_000);
    assert!(
        outcome.status == status && outcome.stderr.contains(words),
        "{}: {}",
        outcome.status,
        outcome.stderr
    );
}

#[test]
fn static_data() {
    for data in [
        ".space 4000000000",
        ".word 0:2000000000",
        ".word 1:2000000000",
        ".asciiz \"abc\":999999999",
        ".comm big 300000000",
    ] {
        assert_refused(
            format!(".data\n{data}\n.text\nmain: jr $ra"),
            &[],
            124,
            "the limit is 268435456",
        );
    }
    assert_refused(
        ".data\n.space 2000\n.text\nmain: jr $ra",
        &["--max-memory", "1K"],
        124,
        "--max-memory",
    );
    assert_refused("main: jr $ra\n.space 100000000", &[], 124, "program's code");
}

#[test]
fn raised_limits_are_usable() {
    let scratch = Scratch::default();
    scratch.write("big.s", "main: li $a0, 300000000\nli $v0, 9\nsyscall\nsw $a0, 299999996($v0)\nsw $a0, -12000000($sp)\njr $ra");
    assert_eq!(
        scratch.mipskit(&["run", "big.s", "--max-memory=512M", "--max-stack=16MiB"], "").status,
        0
    );
    assert_eq!(scratch.mipskit(&["run", "big.s", "--max-stack=16M"], "").status, 124);
}

#[test]
fn source_size() {
    assert_refused(vec![b'\n'; (64 << 20) + 1], &[], 124, "limit of 64 MiB");
}

#[test]
fn macros_that_double() {
    let doubling = |level| format!(".macro m{}\nm{level}\nm{level}\n.end_macro\n", level + 1);
    let source = format!(".macro m0\n.end_macro\n{}m60", (0..60).map(doubling).collect::<String>());
    assert_refused(source, &[], 124, "macros expand to more than");
    let doubling = |level| format!(".eqv e{} e{level} e{level}\n", level + 1);
    assert_refused(
        format!(".eqv e0 1\n{}", (0..60).map(doubling).collect::<String>()),
        &[],
        124,
        "macros expand to more than",
    );
}

#[test]
fn macro_depth() {
    let chain = |level| format!(".macro m{}\nm{level}\n.end_macro\n", level + 1);
    assert_refused(
        format!(".macro m0\n.end_macro\n{}m200", (0..200).map(chain).collect::<String>()),
        &[],
        124,
        "nested more than 100",
    );
}

#[test]
fn includes_that_double() {
    let scratch = Scratch::default();
    for level in 0..30 {
        scratch.write(&format!("{level}.s"), format!(".include \"{}.s\"\n", level + 1).repeat(2));
    }
    scratch.write("30.s", "");
    let outcome = scratch.mipskit(&["run", "0.s"], "");
    assert!(outcome.status == 124 && outcome.stderr.contains("10000 files"), "{outcome:?}");
}

#[test]
fn expression_depth() {
    for opener in ["(", "-", "~"] {
        assert_refused(
            format!("li $t0, {}1", opener.repeat(100_000)),
            &[],
            124,
            "nested more than 100",
        );
    }
}

#[test]
fn long_expressions_and_chains_of_constants_are_fine() {
    let chain: String =
        (0..20_000).map(|index| format!("c{} = c{index} + 1\n", index + 1)).collect();
    let scratch = Scratch::default();
    scratch.write(
        "long.s",
        format!(
            "c0 = 0\n{chain}main: li $a0, c20000{}\nli $v0, 1\nsyscall\njr $ra",
            "+1".repeat(100_000)
        ),
    );
    assert_eq!(scratch.mipskit(&["run", "long.s"], "").stdout, "120000");
}

#[test]
fn errors() {
    assert_refused("bogus $t0\n".repeat(50_000), &[], 65, "stopped after 100 errors");
}

#[test]
fn tokens() {
    assert_refused("nop;".repeat(1_100_000), &[], 124, "line passes the limit of 2000000 tokens");
    assert_refused("\n".repeat(12_000_001), &[], 124, "source passes the limit of 12000000 tokens");
}

#[test]
fn a_label_beyond_a_compact_map() {
    let scratch = Scratch::default();
    scratch.write("far.s", "li $v0, far\n.space 200000\nfar: nop");
    let outcome = scratch.mipskit(&["mars", "nc", "ae3", "mc", "CompactDataAtZero", "far.s"], "");
    assert!(outcome.status == 3 && outcome.stdout.contains("does not fit 16 bits"), "{outcome:?}");
}
