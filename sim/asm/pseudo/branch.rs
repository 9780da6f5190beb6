//! Pseudo-instructions that branch or jump.

use crate::asm::builder::Arg::{self, Imm, R};
use crate::asm::builder::{AT, Builder, Width, ZERO};
use crate::isa::Reg;

pub fn always(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let [label @ Imm(_)] = *args else { return None };
    out.emit(if name == "b" { "bgez" } else { "bgezal" }, [ZERO, label]);
    Some(())
}

pub fn against_zero(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let [rs @ R(_), label @ Imm(_)] = *args else { return None };
    out.emit(&name.replace('z', ""), [rs, ZERO, label]);
    Some(())
}

pub fn against_constant(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let [rs @ R(_), value @ Imm(_), label @ Imm(_)] = *args else { return None };
    let holder = out.in_register(value)?;
    out.emit(name, [holder, rs, label]);
    Some(())
}

/// Sets `$at` by one "less than", and branches on that.
pub fn ordered(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let [rs @ R(_), right @ (R(_) | Imm(_)), label @ Imm(_)] = *args else { return None };
    let is_unsigned = name.ends_with('u');
    let (less, less_than_constant) = if is_unsigned { ("sltu", "sltiu") } else { ("slt", "slti") };
    let relation = name.trim_end_matches('u');
    let is_swapped = matches!(relation, "bgt" | "ble");
    let mut branch_if_set = matches!(relation, "blt" | "bgt");
    match right {
        Imm(value) if !is_swapped && value.is_signed_half() => {
            out.emit(less_than_constant, [AT, rs, right])
        }
        // x <= n is x < n + 1.
        Imm(value)
            if !is_unsigned
                && !out.is_mars()
                && value.width == Width::Least
                && (-0x8000..0x7fff).contains(&value.value) =>
        {
            out.emit(less_than_constant, [AT, rs, Imm(value.map(|n| n + 1))]);
            branch_if_set = !branch_if_set;
        }
        _ => {
            let rt = out.in_register(right)?;
            out.emit(less, if is_swapped { [AT, rt, rs] } else { [AT, rs, rt] });
        }
    }
    out.emit(if branch_if_set { "bne" } else { "beq" }, [AT, ZERO, label]);
    Some(())
}

pub fn jump(out: &mut Builder, name: &str, args: &[Arg]) -> Option<()> {
    let links = name.starts_with("jal");
    match *args {
        [label @ Imm(_)] => out.emit(if links { "jal" } else { "j" }, [label]),
        [rs @ R(_)] if links => out.emit("jalr", [R(Reg::RA), rs]),
        [rs @ R(_)] => out.emit("jr", [rs]),
        [rd @ R(_), rs @ R(_)] if links => out.emit("jalr", [rd, rs]),
        _ => return None,
    }
    Some(())
}
