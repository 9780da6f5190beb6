//! The floating-point instructions beyond the four basic operations.
//!
//! Arithmetic always rounds to nearest and raises no exceptions. A single is computed as a
//! double and then rounded, which gives the same result for one operation.

use super::Cpu;
use crate::isa::{Field, Kind, Op, Reg};
use crate::program::Dialect;

const SINGLE: u32 = 16;
const DOUBLE: u32 = 17;
const WORD: u32 = 20;

const IMPLEMENTATION_REGISTER: u32 = 0;
const FLAGS_REGISTER: u32 = 25;
/// Says that single, double and word formats are there.
const IMPLEMENTATION: u32 = 0x0013_0000;
const FLAG_BITS: u32 = 0xfe80_0000;

impl Cpu {
    pub(super) fn execute_float(&mut self, op: Op, dialect: Dialect) {
        let word = op.imm;
        let wide = is_wide(op);
        let rt = self.reg(Reg(op.t));
        let copy_if = |cpu: &mut Cpu, condition: bool| {
            if condition {
                cpu.copy_float(op, |top| top);
            }
        };
        match op.kind {
            Kind::FloatMovn => copy_if(self, rt != 0),
            Kind::FloatMovz => copy_if(self, rt == 0),
            Kind::FloatMoveFlag => copy_if(self, self.flag_test(op.t)),
            Kind::FloatAbs => self.copy_float(op, |top| top & !(1 << 31)),
            Kind::FloatNeg => self.copy_float(op, |top| top ^ 1 << 31),
            Kind::Sqrt => self.set_float(op.d, wide, self.float(op.s, wide).sqrt()),
            Kind::Recip => self.set_float(op.d, wide, 1.0 / self.float(op.s, wide)),
            Kind::Rsqrt => {
                self.set_float(op.d, wide, 1.0 / rounded(self.float(op.s, wide).sqrt(), wide));
            }
            Kind::FloatMultiplyAdd => self.multiply_add(op),
            Kind::Convert => self.convert(op, dialect),
            Kind::Mfhc1 => self.regs[usize::from(op.d)] = self.fprs[usize::from(op.s | 1)],
            Kind::Mthc1 => self.fprs[usize::from(op.d | 1)] = rt,
            Kind::Cfc1 => self.regs[usize::from(op.d)] = self.control(Field::RD.read(word)),
            Kind::Ctc1 => self.set_control(Field::RD.read(word), rt),
            kind => debug_assert!(false, "{kind:?} has no semantics"),
        }
    }

    #[inline(always)]
    fn float(&self, number: u8, wide: bool) -> f64 {
        if wide { self.double(number) } else { self.single(number).into() }
    }

    fn set_float(&mut self, number: u8, wide: bool, value: f64) {
        if wide { self.set_double(number, value) } else { self.set_single(number, value as f32) }
    }

    /// Copies bits, not values, so that a NaN or an integer passes unchanged. `change` gets the
    /// word that holds the sign.
    #[inline(always)]
    pub(super) fn copy_float(&mut self, op: Op, change: impl Fn(u32) -> u32) {
        let wide = is_wide(op);
        let (from, to) = (usize::from(op.s & 31), usize::from(op.d & 31));
        if wide {
            self.fprs[to & 30] = self.fprs[from & 30];
        }
        self.fprs[to | usize::from(wide)] = change(self.fprs[from | usize::from(wide)]);
    }

    /// The low three bits of the word ask for: less, equal, unordered.
    #[inline(always)]
    pub(super) fn compare(&mut self, op: Op) {
        let wide = is_wide(op);
        let (left, right) = (self.float(op.s, wide), self.float(op.t, wide));
        let unordered = left.is_nan() || right.is_nan();
        let relation =
            u32::from(left < right) << 2 | u32::from(left == right) << 1 | u32::from(unordered);
        let flag = op.imm >> 8 & 7;
        self.flags = self.flags & !(1 << flag) | u8::from(relation & op.imm != 0) << flag;
    }

    fn multiply_add(&mut self, op: Op) {
        let (wide, subtract, negate) = (op.imm & 1 != 0, op.imm & 8 != 0, op.imm & 16 != 0);
        let product = rounded(self.float(op.s, wide) * self.float(op.t, wide), wide);
        let addend = self.float(Field::RS.read(op.imm) as u8, wide);
        let sum = if subtract { product - addend } else { product + addend };
        self.set_float(op.d, wide, if negate { -sum } else { sum });
    }

    fn convert(&mut self, op: Op, dialect: Dialect) {
        let value = match Field::RS.read(op.imm) {
            SINGLE => self.single(op.s).into(),
            DOUBLE => self.double(op.s),
            WORD => (self.single(op.s).to_bits() as i32).into(),
            _ => self.double(op.s).to_bits() as i64 as f64,
        };
        let function = op.imm & 0x3f;
        let mode = match (function, dialect) {
            (0x20 | 0x21, _) => return self.set_float(op.d, function == 0x21, value),
            (0x24 | 0x25, Dialect::Linux) => self.fcsr & 3,
            // SPIM and MARS both truncate, whatever the rounding mode says.
            (0x24 | 0x25, _) => 1,
            _ => function & 3,
        };
        let whole = match mode {
            0 if dialect == Dialect::Spim => (value + 0.5).trunc(),
            0 => value.round_ties_even(),
            1 => value.trunc(),
            2 => value.ceil(),
            _ => value.floor(),
        };
        if matches!(function, 0x08..=0x0b | 0x25) {
            let long = if whole.abs() < i64::MAX as f64 { whole as i64 } else { i64::MAX };
            return self.set_double(op.d, f64::from_bits(long as u64));
        }
        let word = match dialect {
            _ if (f64::from(i32::MIN)..=f64::from(i32::MAX)).contains(&whole) => whole as i32,
            Dialect::Spim => i32::MIN,
            Dialect::Mars if function == 0x24 => whole as i32,
            _ => i32::MAX,
        };
        self.fprs[usize::from(op.d & 31)] = word as u32;
    }

    /// The floating-point control register `number`.
    pub fn control(&self, number: u32) -> u32 {
        let flags = u32::from(self.flags);
        match number {
            IMPLEMENTATION_REGISTER => IMPLEMENTATION,
            FLAGS_REGISTER => flags,
            _ => self.fcsr | (flags & 0xfe) << 24 | (flags & 1) << 23,
        }
    }

    fn set_control(&mut self, number: u32, value: u32) {
        match number {
            IMPLEMENTATION_REGISTER => {}
            FLAGS_REGISTER => self.flags = value as u8,
            _ => {
                self.fcsr = value & !FLAG_BITS;
                self.flags = (value >> 24 & 0xfe | value >> 23 & 1) as u8;
            }
        }
    }
}

#[inline(always)]
fn is_wide(op: Op) -> bool {
    Field::RS.read(op.imm) == DOUBLE
}

fn rounded(value: f64, wide: bool) -> f64 {
    if wide { value } else { f64::from(value as f32) }
}
