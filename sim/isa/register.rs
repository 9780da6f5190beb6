//! Register names, and sets of registers.

use std::fmt;

const NAMES: [&str; 32] = [
    "$zero", "$at", "$v0", "$v1", "$a0", "$a1", "$a2", "$a3", "$t0", "$t1", "$t2", "$t3", "$t4",
    "$t5", "$t6", "$t7", "$s0", "$s1", "$s2", "$s3", "$s4", "$s5", "$s6", "$s7", "$t8", "$t9",
    "$k0", "$k1", "$gp", "$sp", "$fp", "$ra",
];

/// A general register, 0 to 31.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Reg(pub u8);

impl Reg {
    pub const ZERO: Reg = Reg(0);
    pub const AT: Reg = Reg(1);
    pub const V0: Reg = Reg(2);
    pub const A0: Reg = Reg(4);
    pub const A1: Reg = Reg(5);
    pub const A2: Reg = Reg(6);
    pub const A3: Reg = Reg(7);
    pub const GP: Reg = Reg(28);
    pub const SP: Reg = Reg(29);
    pub const FP: Reg = Reg(30);
    pub const RA: Reg = Reg(31);

    pub fn all() -> impl Iterator<Item = Reg> {
        (0..32).map(Reg)
    }

    /// Reads `$t0`, `$8` and the other spellings, in lower case.
    pub fn parse(text: &str) -> Option<Reg> {
        let numbered = |first: u8, digit: &u8| Some(Reg(first + (digit - b'0')));
        match text.strip_prefix('$')?.as_bytes() {
            [b'v', digit @ b'0'..=b'1'] => numbered(2, digit),
            [b'a', digit @ b'0'..=b'3'] => numbered(4, digit),
            [b't', digit @ b'0'..=b'7'] => numbered(8, digit),
            [b's', digit @ b'0'..=b'7'] => numbered(16, digit),
            b"zero" => Some(Reg::ZERO),
            b"sp" => Some(Reg::SP),
            b"ra" => Some(Reg::RA),
            b"s8" => Some(Reg::FP),
            b"kt0" => Some(Reg(26)),
            b"kt1" => Some(Reg(27)),
            [b'0'..=b'9', ..] => register_number(&text[1..]).map(Reg),
            _ => Reg::all().find(|reg| reg.name() == text),
        }
    }

    /// Reads `$f0` to `$f31` as a number.
    pub fn parse_float(text: &str) -> Option<u8> {
        register_number(text.strip_prefix("$f")?)
    }

    /// With its `$`.
    pub fn name(self) -> &'static str {
        NAMES[usize::from(self.0 & 31)]
    }
}

fn register_number(digits: &str) -> Option<u8> {
    digits.parse().ok().filter(|&number| number < 32 && !digits.starts_with('+'))
}

impl fmt::Display for Reg {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// Bits 0 to 31 are the general registers, 32 to 63 the floating-point ones, and then come
/// `hi`, `lo` and the floating-point condition flags.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RegSet(pub u128);

impl RegSet {
    pub const FIRST_FLOAT: u32 = 32;
    pub const HI: u32 = 64;
    pub const LO: u32 = 65;
    pub const CONDITION: u32 = 66;

    pub fn with(self, bit: u32) -> RegSet {
        RegSet(self.0 | 1 << bit)
    }

    pub fn contains(self, reg: Reg) -> bool {
        self.0 >> reg.0 & 1 == 1
    }

    /// The general registers in the set.
    pub fn general(self) -> impl Iterator<Item = Reg> {
        Reg::all().filter(move |&reg| self.contains(reg))
    }
}
