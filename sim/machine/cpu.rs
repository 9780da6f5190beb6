//! The registers.

use super::execute::Jump;
use crate::isa::Reg;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cpu {
    /// Only 33 are used, but with 256 an index of one byte needs no bounds check.
    pub(super) regs: [u32; 256],
    pub pc: u32,
    pub hi: u32,
    pub lo: u32,
    /// A double lies in an even register and the next, low word first.
    pub fprs: [u32; 32],
    /// The floating-point condition flags, flag 0 in bit 0.
    pub flags: u8,
    /// The floating-point control register without the flags.
    pub fcsr: u32,
    pub cp0: [u32; 32],
    /// The address of the last branch or jump that was taken.
    pub last_jump: u32,
    /// The jump that waits for the delay slot at `pc`.
    pub(super) pending_jump: Option<Jump>,
    /// The register and value of a load that has not arrived yet.
    pub(super) pending_load: Option<(u8, u32)>,
}

impl Default for Cpu {
    fn default() -> Cpu {
        Cpu {
            regs: [0; 256],
            pc: 0,
            hi: 0,
            lo: 0,
            fprs: [0; 32],
            flags: 0,
            fcsr: 0,
            cp0: [0; 32],
            last_jump: 0,
            pending_jump: None,
            pending_load: None,
        }
    }
}

impl Cpu {
    #[inline(always)]
    pub fn reg(&self, reg: Reg) -> u32 {
        self.regs[usize::from(reg.0)]
    }

    pub fn set_reg(&mut self, reg: Reg, value: u32) {
        if reg != Reg::ZERO {
            self.regs[usize::from(reg.0)] = value;
        }
    }

    #[inline(always)]
    pub fn single(&self, number: u8) -> f32 {
        f32::from_bits(self.fprs[usize::from(number & 31)])
    }

    #[inline(always)]
    pub fn set_single(&mut self, number: u8, value: f32) {
        self.fprs[usize::from(number & 31)] = value.to_bits();
    }

    #[inline(always)]
    pub fn double(&self, number: u8) -> f64 {
        let even = usize::from(number & 30);
        f64::from_bits(u64::from(self.fprs[even + 1]) << 32 | u64::from(self.fprs[even]))
    }

    #[inline(always)]
    pub fn set_double(&mut self, number: u8, value: f64) {
        let (even, bits) = (usize::from(number & 30), value.to_bits());
        self.fprs[even..even + 2].copy_from_slice(&[bits as u32, (bits >> 32) as u32]);
    }

    /// Whether the flag named by the `rt` field of a branch or a move has the value it asks for.
    #[inline(always)]
    pub(super) fn flag_test(&self, rt: u8) -> bool {
        self.flags >> (rt >> 2 & 7) & 1 == rt & 1
    }

    #[inline(always)]
    pub(super) fn set_hi_lo(&mut self, value: u64) {
        (self.hi, self.lo) = ((value >> 32) as u32, value as u32);
    }
}
