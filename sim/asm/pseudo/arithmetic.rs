//! Pseudo-instructions that compute.

use crate::asm::builder::Arg::{self, F, R};
use crate::asm::builder::{AT, Builder, Imm, Width, ZERO, imm};
use crate::isa::Reg;
use crate::program::Dialect;

impl Builder {
    /// Puts `value` in `target`, in as many words as the dialect's own assembler takes.
    pub(super) fn constant(&mut self, target: Arg, value: Imm) {
        let is_spim = self.dialect == Dialect::Spim;
        if value.is_signed_half() && (!is_spim || value.width == Width::Half) {
            self.emit("addiu", [target, ZERO, Arg::Imm(value)]);
        } else if value.is_unsigned_half() {
            self.emit("ori", [target, ZERO, Arg::Imm(value)]);
        } else if value.width == Width::Least && value.value as u16 == 0 && !self.is_mars() {
            self.emit("lui", [target, imm((value.value as u32 >> 16) as i32)]);
        } else {
            self.long_constant(target, value);
        }
    }

    pub(super) fn long_constant(&mut self, target: Arg, value: Imm) {
        // A compiler may keep something in `$at`.
        let upper = if self.dialect == Dialect::Linux { target } else { AT };
        self.emit("lui", [upper, imm((value.value as u32 >> 16) as i32)]);
        self.emit("ori", [target, upper, imm(value.value & 0xffff)]);
    }

    /// A register that holds `operand`, which is a register or a constant.
    pub(super) fn in_register(&mut self, operand: Arg) -> Option<Arg> {
        match operand {
            R(_) => return Some(operand),
            Arg::Imm(value) if value.is_zero() && !self.is_mars() => return Some(ZERO),
            Arg::Imm(value) if !self.is_mars() => self.constant(AT, value),
            Arg::Imm(value) if value.is_signed_half() => self.emit("addi", [AT, ZERO, operand]),
            Arg::Imm(value) => self.long_constant(AT, value),
            _ => return None,
        }
        Some(AT)
    }

    /// Raises a breakpoint exception unless the branch is taken.
    fn break_unless(&mut self, branch: &str, left: Arg, right: Arg) {
        let skipped = if self.has_delay_slots { 12 } else { 8 };
        self.emit(branch, [left, right, imm(self.here().wrapping_add(skipped) as i32)]);
        if self.has_delay_slots {
            self.words.push(0);
        }
        self.emit("break", []);
    }
}

/// The operands of `rd, rs, value`, or of `rd, value`, which works in place.
fn with_value(args: &[Arg]) -> Option<(Arg, Arg, Imm)> {
    match *args {
        [rd @ R(_), rs @ R(_), Arg::Imm(value)] => Some((rd, rs, value)),
        [rd @ R(_), Arg::Imm(value)] => Some((rd, rd, value)),
        _ => None,
    }
}

/// The operands of `rd, rs, rt` or `rd, rs, value`, with a constant already in a register.
fn three_registers(out: &mut Builder, args: &[Arg]) -> Option<(Arg, Arg, Arg)> {
    let [rd @ R(_), rs @ R(_), last] = *args else { return None };
    Some((rd, rs, out.in_register(last)?))
}

pub fn without_operands(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    args.is_empty().then(|| match name {
        "di" | "ei" => out.emit(name, [ZERO]),
        "ssnop" => out.emit("sll", [ZERO, ZERO, imm(1)]),
        "ehb" => out.emit("sll", [ZERO, ZERO, imm(3)]),
        "pause" => out.emit("sll", [ZERO, ZERO, imm(5)]),
        _ => out.words.push(0),
    })
}

pub fn load_immediate(out: &mut Builder, _: &str, args: &[Arg]) -> Option<()> {
    let [rd @ R(_), Arg::Imm(value)] = *args else { return None };
    out.constant(rd, value);
    Some(())
}

pub fn load_float(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let (target, value) = match *args {
        [F(target), Arg::Float(value)] => (target, value),
        [F(target), Arg::Imm(Imm { value, width: Width::Least })] => (target, value.into()),
        _ => return None,
    };
    let bits = value.to_bits();
    let words = if name == "li.s" {
        vec![(value as f32).to_bits()]
    } else {
        vec![bits as u32, (bits >> 32) as u32]
    };
    if words.len() == 2 && target % 2 == 1 {
        out.refuse(format!("a double takes an even register, so `$f{target}` cannot hold one"));
    }
    for (register, word) in (target..).zip(words) {
        out.constant(AT, Imm { value: word as i32, width: Width::Least });
        out.emit("mtc1", [AT, F(register)]);
    }
    Some(())
}

pub fn unary(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let [rd @ R(_), rs @ R(_)] = *args else { return None };
    match name {
        "move" => out.emit("addu", [rd, ZERO, rs]),
        "neg" => out.emit("sub", [rd, ZERO, rs]),
        "negu" => out.emit("subu", [rd, ZERO, rs]),
        "not" => out.emit("nor", [rd, rs, ZERO]),
        _ => {
            out.emit("sra", [AT, rs, imm(31)]);
            out.emit("xor", [rd, AT, rs]);
            out.emit("subu", [rd, rd, AT]);
        }
    }
    Some(())
}

/// For operations that have an immediate form of their own.
pub fn with_immediate(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let (rd, rs, value) = with_value(args)?;
    let (by_register, by_immediate, fits) = match name {
        "add" | "addi" => ("add", "addi", value.is_signed_half()),
        "addu" if out.is_mars() => ("addu", "addiu", false),
        "addu" | "addiu" => ("addu", "addiu", value.is_signed_half()),
        "slt" | "slti" => ("slt", "slti", value.is_signed_half()),
        "sltu" | "sltiu" => ("sltu", "sltiu", value.is_signed_half()),
        "and" | "andi" => ("and", "andi", value.is_unsigned_half()),
        "or" | "ori" => ("or", "ori", value.is_unsigned_half()),
        _ => ("xor", "xori", value.is_unsigned_half()),
    };
    if fits {
        out.emit(by_immediate, [rd, rs, Arg::Imm(value)]);
        return Some(());
    }
    if out.is_mars() {
        out.long_constant(AT, value)
    } else {
        out.constant(AT, value)
    }
    out.emit(by_register, [rd, rs, AT]);
    Some(())
}

/// For operations that have no immediate form.
pub fn with_constant(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let (rd, rs, value) = with_value(args)?;
    let name = match name {
        "subi" => "sub",
        "subiu" => "subu",
        _ => name,
    };
    let negated = value.map(i32::wrapping_neg);
    match name {
        "subu" if out.is_mars() => {
            out.long_constant(AT, value);
            out.emit(name, [rd, rs, AT]);
        }
        "sub" | "subu"
            if !out.is_mars() && value.width == Width::Least && negated.is_signed_half() =>
        {
            out.emit(if name == "sub" { "addi" } else { "addiu" }, [rd, rs, Arg::Imm(negated)]);
        }
        _ => {
            let rt = out.in_register(Arg::Imm(value))?;
            out.emit(name, [rd, rs, rt]);
        }
    }
    Some(())
}

pub fn shift(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let name = name.trim_end_matches('v');
    if let [rd @ R(_), rt @ R(_), rs @ R(_)] = *args {
        out.emit(&format!("{name}v"), [rd, rt, rs]);
    } else {
        let (rd, rt, amount) = with_value(args)?;
        out.emit(name, [rd, rt, Arg::Imm(amount)]);
    }
    Some(())
}

pub fn rotate(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let [rd @ R(_), rs @ R(_), amount] = *args else { return None };
    let (forwards, backwards) = if name == "rol" { ("sll", "srl") } else { ("srl", "sll") };
    match amount {
        // A compiler puts this in a delay slot, where it must be one word.
        _ if out.dialect == Dialect::Linux && name == "ror" => return shift(out, "rotr", args),
        R(_) => {
            out.emit("subu", [AT, ZERO, amount]);
            shift(out, backwards, &[AT, rs, AT])?;
        }
        Arg::Imm(amount) => out.emit(backwards, [AT, rs, imm(amount.value.wrapping_neg() & 31)]),
        _ => return None,
    }
    shift(out, forwards, &[rd, rs, amount])?;
    out.emit("or", [rd, rd, AT]);
    Some(())
}

pub fn divide(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let (rd, rs, rt) = three_registers(out, args)?;
    let is_safe = matches!(args[2], Arg::Imm(divisor)
        if divisor.width == Width::Least && (divisor.value != 0 || out.copies_mars_mistakes));
    // With `$zero` as its destination it is the bare machine instruction, as compilers write it.
    let is_bare = rd == ZERO && !out.copies_mars_mistakes;
    if !is_bare && !is_safe {
        out.break_unless("bne", rt, ZERO);
    }
    out.emit(if name.ends_with('u') { "divu" } else { "div" }, [rs, rt]);
    if !is_bare {
        out.emit(if name.starts_with("rem") { "mfhi" } else { "mflo" }, [rd]);
    }
    Some(())
}

pub fn multiply(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let (rd, rs, rt) = three_registers(out, args)?;
    out.emit(if name == "mulo" { "mult" } else { "multu" }, [rs, rt]);
    if name != "mulu" && (rd != ZERO || out.copies_mars_mistakes) {
        out.emit("mfhi", [AT]);
        if name == "mulo" {
            out.emit("mflo", [rd]);
            out.emit("sra", [rd, rd, imm(31)]);
        }
        out.break_unless("beq", AT, if name == "mulo" { rd } else { ZERO });
    }
    out.emit("mflo", [rd]);
    Some(())
}

pub fn set(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let (rd, rs, rt) = three_registers(out, args)?;
    let less = if name.ends_with('u') { "sltu" } else { "slt" };
    let relation = name.trim_end_matches('u');
    match relation {
        "seq" | "sne" => out.emit("subu", [rd, rs, rt]),
        "sge" => out.emit(less, [rd, rs, rt]),
        _ => out.emit(less, [rd, rt, rs]),
    }
    match relation {
        "sgt" => {}
        "sne" => out.emit("sltu", [rd, ZERO, rd]),
        _ => {
            out.emit("ori", [AT, ZERO, imm(1)]);
            if relation == "seq" {
                out.emit("sltu", [rd, rd, AT])
            } else {
                out.emit("subu", [rd, AT, rd])
            }
        }
    }
    Some(())
}

pub fn move_double(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let [R(general), F(float) | R(Reg(float))] = *args else { return None };
    if general == Reg::RA || float == 31 {
        out.refuse("this needs two registers in a row, and the last one has no next".to_owned());
    }
    for offset in 0..2 {
        out.emit(name.trim_end_matches(".d"), [R(Reg(general.0 + offset)), F(float + offset)]);
    }
    Some(())
}

pub fn without_scratch(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let [fd @ F(_), fs @ F(_), R(_)] = *args else { return None };
    out.emit(name, [fd, fs]);
    Some(())
}

pub fn move_control(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let [rt @ R(_), number @ R(_)] = *args else { return None };
    out.emit(if name == "cfc0" { "mfc0" } else { "mtc0" }, [rt, number]);
    Some(())
}

pub fn move_by_number(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let [rt @ R(_), R(number)] = *args else { return None };
    out.emit(name, [rt, F(number.0)]);
    Some(())
}
