//! What an instruction does, as the executor tells instructions apart.

/// Rows of the table that differ only in a format or a condition share a kind.
#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Kind {
    Add, Addu, Sub, Subu, And, Or, Xor, Nor, Slt, Sltu,
    Addi, Addiu, Slti, Sltiu, Andi, Ori, Xori, Lui,
    Sll, Srl, Sra, Rotr, Sllv, Srlv, Srav, Rotrv,
    Mul, Mult, Multu, Div, Divu, Mfhi, Mflo, Mthi, Mtlo, Movn, Movz,
    Lb, Lbu, Lh, Lhu, Lw, Sb, Sh, Sw, Lwc1, Swc1, Ldc1, Sdc1,
    Beq, Bne, Blez, Bgtz, Bltz, Bgez, Bc1,
    /// The branches that link, or skip their delay slot when not taken.
    RareBranch,
    J, Jal, Jr, Jalr,
    AddS, SubS, MulS, DivS, AddD, SubD, MulD, DivD, Mfc1, Mtc1,
    Madd, Maddu, Msub, Msubu, Clz, Clo, Ext, Ins, Seb, Seh, Wsbh, MovFlag,
    Lwl, Lwr, Swl, Swr, Sc, LoadIndexed, StoreIndexed,
    Trap, TrapImmediate, Syscall, Break, Nop, Rdhwr,
    Mfc0, Mtc0, Eret, Rfe, SetInterrupts, Coprocessor2,
    Mfhc1, Mthc1, Cfc1, Ctc1,
    FloatAbs, FloatNeg, FloatMove, FloatMoveFlag, FloatMovn, FloatMovz,
    Sqrt, Recip, Rsqrt, FloatMultiplyAdd, Convert, Compare,
    /// A word that is no instruction.
    Reserved,
}

impl Kind {
    /// Whether it has a delay slot.
    pub fn is_branch_or_jump(self) -> bool {
        use Kind::*;
        matches!(self, Beq | Bne | Blez | Bgtz | Bltz | Bgez | Bc1 | RareBranch)
            || matches!(self, J | Jal | Jr | Jalr)
    }

    pub fn is_load(self) -> bool {
        use Kind::*;
        matches!(self, Lb | Lbu | Lh | Lhu | Lw | Lwl | Lwr | Lwc1 | Ldc1 | LoadIndexed)
    }

    pub fn is_store(self) -> bool {
        use Kind::*;
        matches!(self, Sb | Sh | Sw | Swl | Swr | Sc | Swc1 | Sdc1 | StoreIndexed)
    }
}
