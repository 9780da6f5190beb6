//! The floating-point instructions. Most come in one row for each format.

use super::Kind::*;
use super::Operand::{self, *};
use super::operand::Role;
use super::table::{CONTROL, FLAG, LIKELY, NO_EFFECT, RT, TO_RT, cop, major};
use super::{Field, Spec};

#[derive(Clone, Copy)]
struct Format {
    letter: char,
    code: u32,
    wide: bool,
}

const SINGLE: Format = Format { letter: 's', code: 16, wide: false };
const DOUBLE: Format = Format { letter: 'd', code: 17, wide: true };
const WORD: Format = Format { letter: 'w', code: 20, wide: false };
const LONG: Format = Format { letter: 'l', code: 21, wide: true };

/// In the order of their four-bit codes.
const CONDITIONS: [(&str, &str); 16] = [
    ("f", "clear the flag"),
    ("un", "set the flag if either is NaN"),
    ("eq", "set the flag if equal"),
    ("ueq", "set the flag if equal or NaN"),
    ("olt", "set the flag if less"),
    ("ult", "set the flag if less or NaN"),
    ("ole", "set the flag if at most"),
    ("ule", "set the flag if at most or NaN"),
    ("sf", "clear the flag"),
    ("ngle", "set the flag if either is NaN"),
    ("seq", "set the flag if equal"),
    ("ngl", "set the flag if equal or NaN"),
    ("lt", "set the flag if less"),
    ("nge", "set the flag if less or NaN"),
    ("le", "set the flag if at most"),
    ("ngt", "set the flag if at most or NaN"),
];

const fn source(field: Field, wide: bool) -> Operand {
    Fpr(field, Role::Read, wide)
}

const fn target(field: Field, wide: bool) -> Operand {
    Fpr(field, Role::Write, wide)
}

pub(super) fn rows() -> Vec<Spec> {
    let mut rows = transfers();
    for format in [SINGLE, DOUBLE] {
        rows.extend(arithmetic(format));
        rows.extend(comparisons(format));
    }
    for from in [SINGLE, DOUBLE, WORD, LONG] {
        rows.extend(conversions(from));
    }
    rows
}

#[rustfmt::skip]
fn transfers() -> Vec<Spec> {
    let row = Spec::new;
    let indexed = |function: u32| major(0x13) | function;
    let (ft, fs, fd) = (Field::RT, Field::RD, Field::SA);
    vec![
        row("lwc1", Lwc1, major(0x31), &[target(ft, false), Memory], "load a single"),
        row("ldc1", Ldc1, major(0x35), &[target(ft, true), Memory], "load a double"),
        row("swc1", Swc1, major(0x39), &[source(ft, false), Memory], "store a single"),
        row("sdc1", Sdc1, major(0x3d), &[source(ft, true), Memory], "store a double"),
        row("lwxc1", LoadIndexed, indexed(0x0), &[target(fd, false), Indexed], "load a single"),
        row("ldxc1", LoadIndexed, indexed(0x1), &[target(fd, true), Indexed], "load a double"),
        row("luxc1", LoadIndexed, indexed(0x5), &[target(fd, true), Indexed], "load a double, rounding the address down"),
        row("swxc1", StoreIndexed, indexed(0x8), &[source(fs, false), Indexed], "store a single"),
        row("sdxc1", StoreIndexed, indexed(0x9), &[source(fs, true), Indexed], "store a double"),
        row("suxc1", StoreIndexed, indexed(0xd), &[source(fs, true), Indexed], "store a double, rounding the address down"),
        row("prefx", Nop, indexed(0xf), &[Number(fs), Indexed], NO_EFFECT),
        row("mfc1", Mfc1, cop(1, 0), &[TO_RT, source(fs, false)], "copy bits from the FPU"),
        row("cfc1", Cfc1, cop(1, 2), &[TO_RT, CONTROL], "read an FPU control register"),
        row("mfhc1", Mfhc1, cop(1, 3), &[TO_RT, source(fs, true)], "copy a double's upper word from the FPU"),
        row("mtc1", Mtc1, cop(1, 4), &[RT, target(fs, false)], "copy bits to the FPU"),
        row("ctc1", Ctc1, cop(1, 6), &[RT, CONTROL], "write an FPU control register"),
        row("mthc1", Mthc1, cop(1, 7), &[RT, Fpr(fs, Role::Update, true)], "copy a double's upper word to the FPU"),
        row("bc1f", Bc1, cop(1, 8), &[FLAG, Branch], "branch if the flag is false"),
        row("bc1t", Bc1, cop(1, 8) | 1 << 16, &[FLAG, Branch], "branch if the flag is true"),
        row("bc1fl", RareBranch, cop(1, 8) | 2 << 16, &[FLAG, Branch], LIKELY),
        row("bc1tl", RareBranch, cop(1, 8) | 3 << 16, &[FLAG, Branch], LIKELY),
    ]
}

#[rustfmt::skip]
fn arithmetic(format: Format) -> Vec<Spec> {
    let Format { letter, code, wide } = format;
    let (fr, ft, fs) = (source(Field::RS, wide), source(Field::RT, wide), source(Field::RD, wide));
    let (fd, into_fd) = (target(Field::SA, wide), Fpr(Field::SA, Role::Update, wide));
    let [add, sub, mul, div] = if wide { [AddD, SubD, MulD, DivD] } else { [AddS, SubS, MulS, DivS] };
    let plain = |function: u32| cop(1, code) | function;
    let fused = |function: u32| major(0x13) | function | u32::from(wide);
    let row = |name: &str, kind, bits, operands: &[Operand], summary| {
        Spec::new(&format!("{name}.{letter}"), kind, bits, operands, summary)
    };
    vec![
        row("add", add, plain(0x00), &[fd, fs, ft], "add"),
        row("sub", sub, plain(0x01), &[fd, fs, ft], "subtract"),
        row("mul", mul, plain(0x02), &[fd, fs, ft], "multiply"),
        row("div", div, plain(0x03), &[fd, fs, ft], "divide"),
        row("sqrt", Sqrt, plain(0x04), &[fd, fs], "square root"),
        row("abs", FloatAbs, plain(0x05), &[fd, fs], "absolute value"),
        row("mov", FloatMove, plain(0x06), &[fd, fs], "copy"),
        row("neg", FloatNeg, plain(0x07), &[fd, fs], "negate"),
        row("movf", FloatMoveFlag, plain(0x11), &[into_fd, fs, FLAG], "copy if the flag is false"),
        row("movt", FloatMoveFlag, plain(0x11) | 1 << 16, &[into_fd, fs, FLAG], "copy if the flag is true"),
        row("movz", FloatMovz, plain(0x12), &[into_fd, fs, RT], "copy if rt is zero"),
        row("movn", FloatMovn, plain(0x13), &[into_fd, fs, RT], "copy if rt is not zero"),
        row("recip", Recip, plain(0x15), &[fd, fs], "1 / fs"),
        row("rsqrt", Rsqrt, plain(0x16), &[fd, fs], "1 / the square root of fs"),
        row("madd", FloatMultiplyAdd, fused(0x20), &[fd, fr, fs, ft], "fs × ft + fr"),
        row("msub", FloatMultiplyAdd, fused(0x28), &[fd, fr, fs, ft], "fs × ft - fr"),
        row("nmadd", FloatMultiplyAdd, fused(0x30), &[fd, fr, fs, ft], "-(fs × ft + fr)"),
        row("nmsub", FloatMultiplyAdd, fused(0x38), &[fd, fr, fs, ft], "-(fs × ft - fr)"),
    ]
}

fn comparisons(Format { letter, code, wide }: Format) -> impl Iterator<Item = Spec> {
    let flag = Flag(Field::new(8, 3), Role::Write);
    let operands = [flag, source(Field::RD, wide), source(Field::RT, wide)];
    (0x30..).zip(CONDITIONS).map(move |(function, (name, summary))| {
        let bits = cop(1, code) | function;
        Spec::new(&format!("c.{name}.{letter}"), Compare, bits, &operands, summary)
    })
}

fn conversions(from: Format) -> impl Iterator<Item = Spec> {
    const PLAIN: &str = "convert to the first format from the second";
    let mut targets = vec![("cvt", SINGLE, 0x20, PLAIN), ("cvt", DOUBLE, 0x21, PLAIN)];
    if from.code <= DOUBLE.code {
        for (to, plain, rounding) in [(WORD, 0x24, 0x0c), (LONG, 0x25, 0x08)] {
            targets.extend([
                ("cvt", to, plain, PLAIN),
                ("round", to, rounding, "round to the nearest integer"),
                ("trunc", to, rounding + 1, "round towards zero"),
                ("ceil", to, rounding + 2, "round up"),
                ("floor", to, rounding + 3, "round down"),
            ]);
        }
    }
    targets.retain(|(_, to, ..)| to.code != from.code);
    targets.into_iter().map(move |(name, to, function, summary)| {
        let name = format!("{name}.{}.{}", to.letter, from.letter);
        let operands = [target(Field::SA, to.wide), source(Field::RD, from.wide)];
        Spec::new(&name, Convert, cop(1, from.code) | function, &operands, summary)
    })
}
