//! The commands that change the machine, its input, or the list that is shown.

use super::{Answer, Arguments, Reply, inspecting};
use crate::debug::time::Edit;
use crate::debug::{Location, Register, Session};
use crate::isa::Reg;

pub fn set(session: &mut Session, Arguments { format, text }: Arguments) -> Answer {
    let text = text.strip_prefix("var ").unwrap_or(text);
    let (subject, value) = text.split_once('=').ok_or("write `set WHAT = EXPR`")?;
    let size: u32 = match format {
        "b" => 1,
        "h" => 2,
        "" | "w" => 4,
        "g" => 8,
        _ => return Err(format!("`/{format}` is not one of /b /h /w /g")),
    };
    let location = session.parse(subject)?.location(session.machine())?;
    let is_float = matches!(location, Location::Register(Register::Float(_))) || size == 8;
    let value = value.trim();
    let real = value.parse::<f64>().ok().filter(|_| is_float || value.contains('.'));
    let bits = match real {
        Some(real) if size == 8 => real.to_bits(),
        Some(real) => (real as f32).to_bits().into(),
        None => session.evaluate(value)?.into(),
    };
    let edit = match location {
        Location::Register(Register::General(Reg::ZERO)) => Err("$zero is always 0".to_owned()),
        Location::Register(Register::Float(number)) if size == 8 && number % 2 == 0 => {
            Ok(Edit::Double(number, f64::from_bits(bits)))
        }
        Location::Register(_) if size != 4 => Err(format!("that register takes no `/{format}`")),
        Location::Register(register) => Ok(Edit::Register(register, bits as u32)),
        Location::Memory(range) => {
            let size = if format.is_empty() { range.len() as u32 } else { size };
            memory_edit(session, range.start, bits, size)
        }
    };
    session.edit(edit?).map(|()| Reply::Moved)
}

fn memory_edit(session: &Session, address: u32, bits: u64, size: u32) -> Result<Edit, String> {
    if let Some(missing) = session.machine().memory.first_unmapped(address, size) {
        return Err(format!("there is no memory at {missing:#010x}"));
    }
    let mut bytes = bits.to_le_bytes()[..size as usize].to_vec();
    if session.program().big_endian {
        bytes.reverse();
    }
    Ok(Edit::Memory(address, bytes))
}

pub fn follow(session: &mut Session, arguments: Arguments) -> Answer {
    let text = arguments.text;
    let word_multiple = |text: &str| match session.evaluate(text)? {
        value if value % 4 == 0 => Ok(value),
        value => Err(format!("`{}` is {value}, which is not a multiple of 4", text.trim())),
    };
    // `list + 4` is one expression, and `list 4` is two.
    let followed = match text.rsplit_once([' ', ',']).filter(|_| session.parse(text).is_err()) {
        _ if text.is_empty() => None,
        Some((start, offset)) => {
            Some((word_multiple(start.trim_end_matches([' ', ',']))?, Some(word_multiple(offset)?)))
        }
        None => Some((word_multiple(text)?, None)),
    };
    if let Some((start, _)) = followed.filter(|it| session.machine().memory.word(it.0).is_none()) {
        return Err(format!("there is no memory at {start:#010x}"));
    }
    session.followed = followed;
    session.heap.take();
    match (inspecting::heap(session, arguments), followed) {
        (Ok(Reply::Text(text)), Some((start, _))) => Ok(Reply::List(text, start)),
        _ => Ok(Reply::Text("No list is followed now".to_owned())),
    }
}

pub fn input(session: &mut Session, arguments: Arguments) -> Answer {
    give(session, Some(format!("{}\n", arguments.text).as_bytes()))
}

pub fn end_input(session: &mut Session, _: Arguments) -> Answer {
    give(session, None)
}

fn give(session: &mut Session, bytes: Option<&[u8]>) -> Answer {
    session.give_input(bytes);
    Ok(if session.moving().is_some() { Reply::Moved } else { Reply::Text(String::new()) })
}
