//! The integer and system instructions.

use super::Kind::*;
use super::Operand::{self, *};
use super::operand::Role;
use super::{Field, Spec};

pub(super) const RS: Operand = Gpr(Field::RS, Role::Read);
pub(super) const RT: Operand = Gpr(Field::RT, Role::Read);
pub(super) const TO_RT: Operand = Gpr(Field::RT, Role::Write);
pub(super) const CONTROL: Operand = Control(Field::RD);
pub(super) const FLAG: Operand = Flag(Field::new(18, 3), Role::Read);
const RD: Operand = Gpr(Field::RD, Role::Write);
const INTO_RT: Operand = Gpr(Field::RT, Role::Update);
const INTO_RD: Operand = Gpr(Field::RD, Role::Update);
const SA: Operand = Number(Field::SA);
const TRAP_CODE: Operand = Code(Field::new(6, 10));
const LONG_CODE: Operand = Code(Field::new(6, 20));
const SELECT: Operand = Code(Field::new(0, 3));

pub(super) const LIKELY: &str = "as without the last l, but skips the delay slot if not taken";
pub(super) const NO_EFFECT: &str = "has no effect here";
const ABSENT: &str = "faults: there is no coprocessor 2";

pub(super) const fn major(opcode: u32) -> u32 {
    opcode << 26
}

pub(super) const fn cop(unit: u32, format: u32) -> u32 {
    major(0x10 + unit) | format << 21
}

const fn special(function: u32) -> u32 {
    major(0x00) | function
}

const fn special2(function: u32) -> u32 {
    major(0x1c) | function
}

const fn special3(function: u32) -> u32 {
    major(0x1f) | function
}

const fn regimm(function: u32) -> u32 {
    major(0x01) | function << 16
}

#[rustfmt::skip]
pub(super) fn rows() -> Vec<Spec> {
    let row = Spec::new;
    vec![
        row("add", Add, special(0x20), &[RD, RS, RT], "add; overflow is a fault"),
        row("addu", Addu, special(0x21), &[RD, RS, RT], "add"),
        row("sub", Sub, special(0x22), &[RD, RS, RT], "subtract; overflow is a fault"),
        row("subu", Subu, special(0x23), &[RD, RS, RT], "subtract"),
        row("and", And, special(0x24), &[RD, RS, RT], "bitwise and"),
        row("or", Or, special(0x25), &[RD, RS, RT], "bitwise or"),
        row("xor", Xor, special(0x26), &[RD, RS, RT], "bitwise exclusive or"),
        row("nor", Nor, special(0x27), &[RD, RS, RT], "bitwise not-or"),
        row("slt", Slt, special(0x2a), &[RD, RS, RT], "1 if less, else 0"),
        row("sltu", Sltu, special(0x2b), &[RD, RS, RT], "1 if less as unsigned, else 0"),
        row("addi", Addi, major(0x08), &[TO_RT, RS, Signed], "add a constant; overflow is a fault"),
        row("addiu", Addiu, major(0x09), &[TO_RT, RS, Signed], "add a constant"),
        row("slti", Slti, major(0x0a), &[TO_RT, RS, Signed], "1 if less than a constant"),
        row("sltiu", Sltiu, major(0x0b), &[TO_RT, RS, Signed], "1 if less than a constant as unsigned"),
        row("andi", Andi, major(0x0c), &[TO_RT, RS, Unsigned], "and with a constant"),
        row("ori", Ori, major(0x0d), &[TO_RT, RS, Unsigned], "or with a constant"),
        row("xori", Xori, major(0x0e), &[TO_RT, RS, Unsigned], "exclusive or with a constant"),
        row("lui", Lui, major(0x0f), &[TO_RT, Unsigned], "load a constant into the upper half"),
        row("sll", Sll, special(0x00), &[RD, RT, SA], "shift left"),
        row("srl", Srl, special(0x02), &[RD, RT, SA], "shift right, filling with zeros"),
        row("sra", Sra, special(0x03), &[RD, RT, SA], "shift right, keeping the sign"),
        row("rotr", Rotr, special(0x02) | 1 << 21, &[RD, RT, SA], "rotate right"),
        row("sllv", Sllv, special(0x04), &[RD, RT, RS], "shift left by a register"),
        row("srlv", Srlv, special(0x06), &[RD, RT, RS], "shift right by a register, filling with zeros"),
        row("srav", Srav, special(0x07), &[RD, RT, RS], "shift right by a register, keeping the sign"),
        row("rotrv", Rotrv, special(0x06) | 1 << 6, &[RD, RT, RS], "rotate right by a register"),
        row("mul", Mul, special2(0x02), &[RD, RS, RT], "multiply; also sets hi and lo"),
        row("mult", Mult, special(0x18), &[RS, RT], "multiply into hi and lo"),
        row("multu", Multu, special(0x19), &[RS, RT], "multiply as unsigned into hi and lo"),
        row("div", Div, special(0x1a), &[RS, RT], "quotient to lo, remainder to hi"),
        row("divu", Divu, special(0x1b), &[RS, RT], "unsigned quotient to lo, remainder to hi"),
        row("madd", Madd, special2(0x00), &[RS, RT], "add the product to hi and lo"),
        row("maddu", Maddu, special2(0x01), &[RS, RT], "add the unsigned product to hi and lo"),
        row("msub", Msub, special2(0x04), &[RS, RT], "subtract the product from hi and lo"),
        row("msubu", Msubu, special2(0x05), &[RS, RT], "subtract the unsigned product from hi and lo"),
        row("mfhi", Mfhi, special(0x10), &[RD], "copy from hi"),
        row("mthi", Mthi, special(0x11), &[RS], "copy to hi"),
        row("mflo", Mflo, special(0x12), &[RD], "copy from lo"),
        row("mtlo", Mtlo, special(0x13), &[RS], "copy to lo"),
        row("movz", Movz, special(0x0a), &[INTO_RD, RS, RT], "copy if rt is zero"),
        row("movn", Movn, special(0x0b), &[INTO_RD, RS, RT], "copy if rt is not zero"),
        row("movf", MovFlag, special(0x01), &[INTO_RD, RS, FLAG], "copy if the flag is false"),
        row("movt", MovFlag, special(0x01) | 1 << 16, &[INTO_RD, RS, FLAG], "copy if the flag is true"),
        row("clz", Clz, special2(0x20), &[CountTarget, RS], "count leading zeros"),
        row("clo", Clo, special2(0x21), &[CountTarget, RS], "count leading ones"),
        row("ext", Ext, special3(0x00), &[TO_RT, RS, SA, ExtractSize], "extract the bit field at n"),
        row("ins", Ins, special3(0x04), &[INTO_RT, RS, SA, InsertSize], "insert a bit field at n"),
        row("wsbh", Wsbh, special3(0x20) | 0x02 << 6, &[RD, RT], "swap the bytes of each half"),
        row("seb", Seb, special3(0x20) | 0x10 << 6, &[RD, RT], "sign-extend a byte"),
        row("seh", Seh, special3(0x20) | 0x18 << 6, &[RD, RT], "sign-extend a half"),
        row("lb", Lb, major(0x20), &[TO_RT, Memory], "load a byte and sign-extend it"),
        row("lh", Lh, major(0x21), &[TO_RT, Memory], "load a half and sign-extend it"),
        row("lwl", Lwl, major(0x22), &[INTO_RT, Memory], "load the upper part of an unaligned word"),
        row("lw", Lw, major(0x23), &[TO_RT, Memory], "load a word"),
        row("lbu", Lbu, major(0x24), &[TO_RT, Memory], "load a byte"),
        row("lhu", Lhu, major(0x25), &[TO_RT, Memory], "load a half"),
        row("lwr", Lwr, major(0x26), &[INTO_RT, Memory], "load the lower part of an unaligned word"),
        row("ll", Lw, major(0x30), &[TO_RT, Memory], "load a word, to be followed by sc"),
        row("sb", Sb, major(0x28), &[RT, Memory], "store a byte"),
        row("sh", Sh, major(0x29), &[RT, Memory], "store a half"),
        row("swl", Swl, major(0x2a), &[RT, Memory], "store the upper part of an unaligned word"),
        row("sw", Sw, major(0x2b), &[RT, Memory], "store a word"),
        row("swr", Swr, major(0x2e), &[RT, Memory], "store the lower part of an unaligned word"),
        row("sc", Sc, major(0x38), &[INTO_RT, Memory], "store a word, and set rt to 1 for success"),
        row("beq", Beq, major(0x04), &[RS, RT, Branch], "branch if equal"),
        row("bne", Bne, major(0x05), &[RS, RT, Branch], "branch if not equal"),
        row("blez", Blez, major(0x06), &[RS, Branch], "branch if at most zero"),
        row("bgtz", Bgtz, major(0x07), &[RS, Branch], "branch if above zero"),
        row("bltz", Bltz, regimm(0x00), &[RS, Branch], "branch if below zero"),
        row("bgez", Bgez, regimm(0x01), &[RS, Branch], "branch if at least zero"),
        row("bltzal", RareBranch, regimm(0x10), &[RS, Branch], "call if below zero"),
        row("bgezal", RareBranch, regimm(0x11), &[RS, Branch], "call if at least zero"),
        row("beql", RareBranch, major(0x14), &[RS, RT, Branch], LIKELY),
        row("bnel", RareBranch, major(0x15), &[RS, RT, Branch], LIKELY),
        row("blezl", RareBranch, major(0x16), &[RS, Branch], LIKELY),
        row("bgtzl", RareBranch, major(0x17), &[RS, Branch], LIKELY),
        row("bltzl", RareBranch, regimm(0x02), &[RS, Branch], LIKELY),
        row("bgezl", RareBranch, regimm(0x03), &[RS, Branch], LIKELY),
        row("bltzall", RareBranch, regimm(0x12), &[RS, Branch], LIKELY),
        row("bgezall", RareBranch, regimm(0x13), &[RS, Branch], LIKELY),
        row("j", J, major(0x02), &[Jump], "jump"),
        row("jal", Jal, major(0x03), &[Jump], "call, with the return address in $ra"),
        row("jr", Jr, special(0x08), &[RS], "jump to a register"),
        row("jalr", Jalr, special(0x09), &[RD, RS], "call a register, with the return address in rd"),
        row("jr.hb", Jr, special(0x08) | 1 << 10, &[RS], "as jr"),
        row("jalr.hb", Jalr, special(0x09) | 1 << 10, &[RD, RS], "as jalr"),
        row("tge", Trap, special(0x30), &[RS, RT, TRAP_CODE], "trap if at least"),
        row("tgeu", Trap, special(0x31), &[RS, RT, TRAP_CODE], "trap if at least as unsigned"),
        row("tlt", Trap, special(0x32), &[RS, RT, TRAP_CODE], "trap if less"),
        row("tltu", Trap, special(0x33), &[RS, RT, TRAP_CODE], "trap if less as unsigned"),
        row("teq", Trap, special(0x34), &[RS, RT, TRAP_CODE], "trap if equal"),
        row("tne", Trap, special(0x36), &[RS, RT, TRAP_CODE], "trap if not equal"),
        row("tgei", TrapImmediate, regimm(0x08), &[RS, Signed], "trap if at least"),
        row("tgeiu", TrapImmediate, regimm(0x09), &[RS, Signed], "trap if at least as unsigned"),
        row("tlti", TrapImmediate, regimm(0x0a), &[RS, Signed], "trap if less"),
        row("tltiu", TrapImmediate, regimm(0x0b), &[RS, Signed], "trap if less as unsigned"),
        row("teqi", TrapImmediate, regimm(0x0c), &[RS, Signed], "trap if equal"),
        row("tnei", TrapImmediate, regimm(0x0e), &[RS, Signed], "trap if not equal"),
        row("syscall", Syscall, special(0x0c), &[LONG_CODE], "ask for the service numbered in $v0"),
        row("break", Break, special(0x0d), &[Code(Field::new(16, 10)), TRAP_CODE], "raise a breakpoint exception"),
        row("sdbbp", Break, special2(0x3f), &[LONG_CODE], "raise a breakpoint exception"),
        row("sync", Nop, special(0x0f), &[Code(Field::SA)], NO_EFFECT),
        row("synci", Nop, regimm(0x1f), &[Memory], NO_EFFECT),
        row("pref", Nop, major(0x33), &[Number(Field::RT), Memory], NO_EFFECT),
        row("cache", Nop, major(0x2f), &[Number(Field::RT), Memory], NO_EFFECT),
        row("rdhwr", Rdhwr, special3(0x3b), &[TO_RT, CONTROL], "read a hardware register; $2 counts instructions"),
        row("mfc0", Mfc0, cop(0, 0x00), &[TO_RT, CONTROL, SELECT], "copy from coprocessor 0"),
        row("mtc0", Mtc0, cop(0, 0x04), &[RT, CONTROL, SELECT], "copy to coprocessor 0"),
        row("di", SetInterrupts, cop(0, 0x0b) | 0x6000, &[TO_RT], "disable interrupts; the old status goes to rt"),
        row("ei", SetInterrupts, cop(0, 0x0b) | 0x6020, &[TO_RT], "enable interrupts; the old status goes to rt"),
        row("eret", Eret, cop(0, 0x10) | 0x18, &[], "return from an exception"),
        row("rfe", Rfe, cop(0, 0x10) | 0x10, &[], "leave exception mode, as on MIPS I"),
        row("wait", Nop, cop(0, 0x10) | 0x20, &[], NO_EFFECT),
        row("tlbr", Nop, cop(0, 0x10) | 0x01, &[], NO_EFFECT),
        row("tlbwi", Nop, cop(0, 0x10) | 0x02, &[], NO_EFFECT),
        row("tlbwr", Nop, cop(0, 0x10) | 0x06, &[], NO_EFFECT),
        row("tlbp", Nop, cop(0, 0x10) | 0x08, &[], NO_EFFECT),
        row("mfc2", Coprocessor2, cop(2, 0x00), &[TO_RT, CONTROL], ABSENT),
        row("cfc2", Coprocessor2, cop(2, 0x02), &[TO_RT, CONTROL], ABSENT),
        row("mtc2", Coprocessor2, cop(2, 0x04), &[RT, CONTROL], ABSENT),
        row("ctc2", Coprocessor2, cop(2, 0x06), &[RT, CONTROL], ABSENT),
        row("bc2f", Coprocessor2, cop(2, 0x08), &[FLAG, Branch], ABSENT),
        row("bc2t", Coprocessor2, cop(2, 0x08) | 1 << 16, &[FLAG, Branch], ABSENT),
        row("bc2fl", Coprocessor2, cop(2, 0x08) | 2 << 16, &[FLAG, Branch], ABSENT),
        row("bc2tl", Coprocessor2, cop(2, 0x08) | 3 << 16, &[FLAG, Branch], ABSENT),
        row("cop2", Coprocessor2, cop(2, 0x10), &[Number(Field::new(0, 25))], ABSENT),
        row("lwc2", Coprocessor2, major(0x32), &[Control(Field::RT), Memory], ABSENT),
        row("ldc2", Coprocessor2, major(0x36), &[Control(Field::RT), Memory], ABSENT),
        row("swc2", Coprocessor2, major(0x3a), &[Control(Field::RT), Memory], ABSENT),
        row("sdc2", Coprocessor2, major(0x3e), &[Control(Field::RT), Memory], ABSENT),
    ]
}
