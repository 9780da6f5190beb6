//! A script's text as tokens.

use std::ops::Range;

use super::Value;

const SIGNS: [&str; 25] = [
    "==", "!=", "<=", ">=", "<<", ">>", "<", ">", "=", "+", "-", "*", "/", "%", "&", "|", "^", "~",
    "(", ")", "[", "]", ",", ";", "\n",
];

#[derive(Debug)]
pub struct SyntaxError {
    pub place: Range<usize>,
    pub message: String,
}

pub type Parsed<T> = Result<T, SyntaxError>;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Literal(Value),
    /// A name, a directive or a register.
    Word,
    Sign,
    End,
}

#[derive(Clone, Debug)]
pub struct Token<'t> {
    pub kind: Kind,
    pub text: &'t str,
    pub start: usize,
}

impl Token<'_> {
    pub fn error<T>(&self, message: impl Into<String>) -> Parsed<T> {
        let place = self.start..self.start + self.text.trim_end().len();
        Err(SyntaxError { place, message: message.into() })
    }
}

pub struct Tokens<'t> {
    text: &'t str,
    all: Vec<Token<'t>>,
    next: usize,
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str) -> Parsed<Tokens<'t>> {
        let (mut all, mut start, mut open_brackets) = (Vec::new(), 0, 0);
        while let Some(first) = text[start..].chars().next() {
            let rest = &text[start..];
            if first == '#' {
                start += rest.find('\n').unwrap_or(rest.len());
            } else if first.is_whitespace() && (first != '\n' || open_brackets > 0) {
                start += first.len_utf8();
            } else {
                let place = start..start + first.len_utf8();
                let (kind, length) =
                    token(rest).map_err(|message| SyntaxError { place, message })?;
                open_brackets += i32::from("([".contains(first)) - i32::from(")]".contains(first));
                all.push(Token { kind, text: &rest[..length], start });
                start += length;
            }
        }
        all.push(Token { kind: Kind::End, text: "", start: text.trim_end().len() });
        Ok(Tokens { text, all, next: 0 })
    }

    pub fn peek(&self, ahead: usize) -> &Token<'t> {
        &self.all[(self.next + ahead).min(self.all.len() - 1)]
    }

    pub fn take(&mut self) -> Token<'t> {
        let token = self.peek(0).clone();
        self.next = (self.next + 1).min(self.all.len() - 1);
        token
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek(0).text == text;
        self.next += usize::from(found);
        found
    }

    pub fn eat_any(&mut self, texts: &[&'static str]) -> Option<&'static str> {
        texts.iter().copied().find(|text| self.eat(text))
    }

    pub fn require(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) {
            Ok(())
        } else {
            self.peek(0).error(format!("`{text}` should come here"))
        }
    }

    /// The text from `start` to the end of the last token taken.
    pub fn since(&self, start: usize) -> &'t str {
        let last = &self.all[self.next.saturating_sub(1)];
        self.text.get(start..last.start + last.text.len()).unwrap_or_default()
    }
}

fn token(text: &str) -> Result<(Kind, usize), String> {
    let word =
        text.find(|c: char| !c.is_alphanumeric() && !"_.$".contains(c)).unwrap_or(text.len());
    if text.starts_with(['"', '\'']) {
        quoted(text)
    } else if text.starts_with(|c: char| c.is_ascii_digit()) {
        number(text, word)
    } else if word > 0 {
        Ok((Kind::Word, word))
    } else {
        let sign = SIGNS.iter().find(|sign| text.starts_with(**sign));
        sign.map(|sign| (Kind::Sign, sign.len())).ok_or("this has no meaning in a script".into())
    }
}

fn number(text: &str, mut length: usize) -> Result<(Kind, usize), String> {
    let radix = [("0x", 16), ("0b", 2)].into_iter().find(|(prefix, _)| text.starts_with(prefix));
    let has_exponent = radix.is_none() && text[..length].ends_with(['e', 'E']);
    if has_exponent && text[length..].starts_with(['-', '+']) {
        length += 1 + text[length + 1..].bytes().take_while(u8::is_ascii_digit).count();
    }
    let digits = text[..length].replace('_', "");
    let whole = |digits: &str, radix| u32::from_str_radix(digits, radix).ok();
    let value = match radix {
        Some((_, radix)) => whole(&digits[2..], radix).map(Value::from),
        None if digits.contains(['.', 'e', 'E']) => digits.parse().ok().map(Value::Float),
        None => whole(&digits, 10).map(Value::from),
    };
    Ok((Kind::Literal(value.ok_or("this is not a number of 32 bits")?), length))
}

fn quoted(text: &str) -> Result<(Kind, usize), String> {
    let (source, mut at, mut bytes) = (text.as_bytes(), 1, Vec::new());
    while source.get(at) != Some(&source[0]) {
        let (byte, length) = match source[at..] {
            [] | [b'\n', ..] => {
                return Err("this quote is not closed on its line; to write `\\n` in it, \
                            put the script between ''' marks"
                    .into());
            }
            [b'\\', b'x', ..] => {
                let byte =
                    text.get(at + 2..at + 4).and_then(|hex| u8::from_str_radix(hex, 16).ok());
                (byte.ok_or("`\\x` takes two hex digits")?, 4)
            }
            [b'\\', letter, ..] => {
                let known = b"ntr0\\\"'".iter().position(|&known| known == letter);
                (b"\n\t\r\0\\\"'"[known.ok_or("this holds an unknown escape")?], 2)
            }
            [byte, ..] => (byte, 1),
        };
        bytes.push(byte);
        at += length;
    }
    let value = match (source[0], bytes.as_slice()) {
        (b'\'', &[byte]) => Value::Integer(byte.into()),
        (b'\'', _) => {
            return Err("write one character between ' marks, or a string between \"".into());
        }
        _ => Value::Text(bytes),
    };
    Ok((Kind::Literal(value), at + 1))
}
