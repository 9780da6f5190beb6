//! A mistake in a spec is told with its line.

use super::*;

#[test]
fn each_mistake_gives_its_line_and_its_cause() {
    let folder = Scratch::default();
    folder.write("lab.s", "f: jr $ra");
    for (keys, line, words) in [
        ("outptu = 'x'", 4, "did you mean `output`?"),
        ("stdin = 'x'", 4, "did you mean `input`?"),
        ("output = 'x'\nlimits = { memroy = 1 }", 5, "did you mean `memory`?"),
        ("output = 'x'\ncompare = 'exactly'", 5, "did you mean `exact`?"),
        ("output = { file = 'none.txt' }", 4, "cannot read `none.txt`"),
        ("output = '('\ncompare = 'pattern'", 4, "unclosed group"),
        ("output = 'x'\npoints = -1", 5, "points must lie between"),
        ("output = 'x'\nforbid = ['mull']", 5, "did you mean"),
        ("output = 'x'\nchecks = ['bonds']", 5, "bounds"),
        ("output = 'x'\npolicy = 'best'", 5, "`policy` has no meaning"),
        ("output = 'x'\n[[test]]\nname = 'a'\noutput = 'y'", 6, "two tests are called `a`"),
        ("input = 'x'", 3, "this test expects nothing"),
        ("script = '''\nf()\nexpect f() = 1\n'''", 6, "a comparison such as `==`"),
        ("script = 'expect f() == reference'", 4, "needs a reference"),
        ("trace = 'a 0 8; f 1'", 4, "the trace:2"),
        ("trace = '@random'\nheap = '''\nsize 8\nlsit x\n'''", 7, "did you mean `list`?"),
    ] {
        folder.write("spec.toml", format!("format = 1\n[[test]]\nname = 'a'\n{keys}\n"));
        let outcome = folder.mipskit(&["grade", "spec.toml", "lab.s"], "");
        let has = |part: &str| outcome.stderr.contains(part);
        assert!(
            outcome.status == 2 && has(&format!("spec.toml:{line}:")) && has(words),
            "{keys}: {}",
            outcome.stderr
        );
    }
}

#[test]
fn the_format_and_the_reference_are_checked() {
    let folder = Scratch::default();
    folder.write("lab.s", "main: lw $t0, 0($zero)");
    folder.write("lucky.s", "main: move $a0, $s2; li $v0, 1; syscall; jr $ra");
    for (top, words) in [
        ("", "begin it with the line `format = 1`"),
        ("format = 2\nnew_key = 1", "install a later mipskit"),
        ("format = 1\nreference = 'lab.s'", "the reference fails the test `1`"),
        ("format = 1\nreference = 'lucky.s'", "`$s2` is used before it is set"),
    ] {
        folder.write("spec.toml", top.to_owned() + &tables(&[""]));
        let outcome = folder.mipskit(&["grade", "spec.toml", "lab.s"], "");
        assert!(outcome.status == 2 && outcome.stderr.contains(words), "{}", outcome.stderr);
    }
}
