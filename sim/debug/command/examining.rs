//! `print` and `x`.

use super::{Answer, Arguments, Reply, lines};
use crate::debug::expression::Expression;
use crate::debug::{Register, Session};
use crate::heap::Role;
use crate::machine::Machine;
use crate::program::SymbolKind;

const MOST_UNITS: u32 = 4096;
const LONGEST_STRING: usize = 200;
const BYTES_IN_A_ROW: u32 = 8;

/// `letter` is one of gdb's formats, and `bytes` the size of the value.
fn formatted(session: &Session, value: u64, letter: Option<char>, bytes: u32) -> String {
    let (digits, spare) = (2 * bytes as usize, 64 - 8 * bytes);
    match letter {
        None | Some('a') if bytes == 4 => session.word_text(value as u32),
        Some('d') => ((value << spare) as i64 >> spare).to_string(),
        Some('u') => value.to_string(),
        Some('t') => format!("{value:0width$b}", width = 4 * digits),
        Some('c') => format!("'{}'", (value as u8).escape_ascii()),
        Some('f') if bytes == 8 => format!("{:?}", f64::from_bits(value)),
        Some('f') => format!("{:?}", f32::from_bits(value as u32)),
        _ => format!("0x{value:0digits$x}"),
    }
}

fn no_memory(address: u32) -> String {
    format!("there is no memory at {address:#010x}")
}

/// The string at `address` in quotes, and its length.
fn string(machine: &Machine, address: u32) -> Result<(String, u32), String> {
    let bytes = machine.memory.read_string(address).map_err(no_memory)?;
    let shown = String::from_utf8_lossy(&bytes[..bytes.len().min(LONGEST_STRING)]);
    let more = if bytes.len() > LONGEST_STRING { "..." } else { "" };
    Ok((format!("{shown:?}{more}"), bytes.len() as u32))
}

pub fn print(session: &mut Session, Arguments { format, text }: Arguments) -> Answer {
    let (machine, expression) = (session.machine(), session.parse(text)?);
    let value = expression.value(machine)?;
    let label = machine.program.symbols.get(text).map(|symbol| symbol.kind);
    let is_data = matches!(label, Some(SymbolKind::Label(section)) if !section.is_code());
    let shown = match (format, expression, machine.memory.word(value)) {
        ("" | "f", Expression::Register(Register::Float(number)), _) => float_text(machine, number),
        ("", _, Some(word)) if is_data => {
            format!("{value:#010x}, which holds {}", session.word_text(word))
        }
        ("s", ..) => string(machine, value)?.0,
        ("" | "x" | "d" | "u" | "t" | "c" | "f" | "a", ..) => {
            formatted(session, value.into(), format.chars().next(), 4)
        }
        _ => return Err(format!("`/{format}` is not one of /x /d /u /t /c /f /s")),
    };
    Ok(Reply::Text(format!("{text} = {shown}")))
}

pub fn float_text(machine: &Machine, number: u8) -> String {
    let single = machine.cpu.single(number);
    match number % 2 {
        0 => format!("{single:?} (as a double, {:?})", machine.cpu.double(number)),
        _ => format!("{single:?}"),
    }
}

/// The `4xw` of `x/4xw`.
struct Format {
    count: u32,
    letter: Option<char>,
    bytes: u32,
}

impl Format {
    fn parse(text: &str) -> Result<Format, String> {
        let letters = text.trim_start_matches(|c: char| c.is_ascii_digit());
        let count = match &text[..text.len() - letters.len()] {
            "" => Some(1),
            digits => digits.parse().ok().filter(|count| (1..=MOST_UNITS).contains(count)),
        };
        let count = count.ok_or(format!("the count must be from 1 to {MOST_UNITS}"))?;
        let (mut letter, mut bytes) = (None, None);
        for each in letters.chars() {
            match "bhwg".find(each) {
                Some(power) => bytes = Some(1 << power),
                None if "xdutcfsia".contains(each) => letter = Some(each),
                None => return Err(format!("`{each}` is no format (xdutcfsi) and no unit (bhwg)")),
            }
        }
        Ok(Format {
            count,
            letter,
            bytes: bytes.unwrap_or(if letter == Some('c') { 1 } else { 4 }),
        })
    }
}

fn unit_at(machine: &Machine, address: u32, size: u32) -> Result<u64, String> {
    let mut bytes = machine.memory.read_bytes(address, size).ok_or_else(|| no_memory(address))?;
    if !machine.program.big_endian {
        bytes.reverse();
    }
    Ok(bytes.into_iter().fold(0, |value, byte| value << 8 | u64::from(byte)))
}

pub fn examine(session: &mut Session, arguments: Arguments) -> Answer {
    let mut format = Format::parse(arguments.format)?;
    let start = session.evaluate(arguments.text)?;
    let (mut address, mut rows) = (start, Vec::new());
    while format.count > 0 {
        match row(session, address, &mut format) {
            Ok((text, size)) => {
                rows.push((session.address_text(address) + ":", text));
                address = address.wrapping_add(size);
            }
            Err(why) if rows.is_empty() => return Err(why),
            Err(_) => break,
        }
    }
    let width = rows.iter().map(|row| row.0.len()).max().unwrap_or(0);
    let text = lines(rows.into_iter().map(|(place, text)| format!("{place:width$} {text}")));
    Ok(Reply::Memory(text, start))
}

/// One line's worth of units, which are taken off the count, and the bytes that they cover.
fn row(session: &Session, address: u32, format: &mut Format) -> Result<(String, u32), String> {
    let machine = session.machine();
    let Format { count, letter, bytes } = *format;
    let is_small = bytes < 4 && !matches!(letter, Some('s' | 'i'));
    let units = if is_small { count.min(BYTES_IN_A_ROW / bytes) } else { 1 };
    format.count -= units;
    match letter {
        Some('s') => return string(machine, address).map(|(text, length)| (text, length + 1)),
        Some('i') => return Ok((session.disassemble(address).ok_or(no_memory(address))?, 4)),
        _ => {}
    }
    let values = (0..units).map(|index| {
        let value = unit_at(machine, address.wrapping_add(index * bytes), bytes)?;
        Ok(formatted(session, value, letter, bytes))
    });
    let mut text = values.collect::<Result<Vec<_>, String>>()?.join(" ");
    let role = if bytes == 4 { session.heap().role(address) } else { Role::Outside };
    if role != Role::Outside {
        text += &format!("  <{}>", session.heap().role_name(address));
    }
    Ok((text, units * bytes))
}
