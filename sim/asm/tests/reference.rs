//! Keeps docs/instructions.md equal to the tables. `MIPSKIT_BLESS=1` rewrites the page.

use crate::asm::pseudo;
use crate::isa;

const INTRODUCTION: &str = "\
# Instructions

This page is made from the assembler's own tables. `rd`, `rs` and `rt` are general registers;
`fd`, `fs`, `ft` and `fr` are floating-point registers; `[cc]` is a condition flag, 0 to 7, which
is 0 if left out. The suffixes `.s`, `.d`, `.w` and `.l` mean single, double, 32-bit integer and
64-bit integer. A double or a 64-bit integer takes an even register and the next. Paired singles
are not supported.

## Pseudo-instructions and further operand forms

These become one or more machine instructions, and may use `$at`. A `value` is any 32-bit
expression. An `address` is `value`, `($base)` or `value($base)`.

| mnemonics | operands | meaning |
|---|---|---|
";

fn page() -> String {
    let mut page = INTRODUCTION.to_owned();
    for row in pseudo::TABLE {
        page += &format!(
            "| `{}` | {} | {} |\n",
            row.mnemonics,
            row.operands.replace(" | ", "; "),
            row.summary
        );
    }
    page += "\n## Machine instructions\n\nThe encoding is the word with every operand zero.\n\n";
    page += "| instruction | encoding | meaning |\n|---|---|---|\n";
    for spec in isa::table() {
        page += &format!("| `{}` | `{:08x}` | {} |\n", spec.syntax(), spec.bits, spec.summary);
    }
    page
}

#[test]
fn the_reference_page_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/instructions.md");
    if std::env::var_os("MIPSKIT_BLESS").is_some() {
        std::fs::write(path, page()).unwrap();
    }
    let written = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(written == page(), "remake it with `MIPSKIT_BLESS=1 cargo test --lib reference`");
}
