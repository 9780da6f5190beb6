//! Constant expressions, kept in postfix order so that a long one needs no recursion.

use super::item::Name;
use crate::source::Span;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Expr(pub Box<[Term]>);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Term {
    Number(i64),
    /// A number with a leading zero, which SPIM reads as decimal and MARS as octal.
    LeadingZero {
        decimal: i64,
        octal: i64,
    },
    Name(Name, Span),
    Unary(Unary),
    Binary(Binary),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    Negate,
    Complement,
    High,
    Low,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    Or,
    Xor,
    And,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Expr {
    pub fn names(&self) -> impl Iterator<Item = (Name, Span)> {
        self.0.iter().filter_map(|term| match *term {
            Term::Name(name, span) => Some((name, span)),
            _ => None,
        })
    }

    pub fn as_name(&self) -> Option<Name> {
        self.names().next().filter(|_| self.0.len() == 1).map(|(name, _)| name)
    }

    pub fn as_number(&self) -> Option<i64> {
        match self.0[..] {
            [Term::Number(number)] => Some(number),
            _ => None,
        }
    }

    /// Whether it is `%hi(...)` or `%lo(...)`, which fit 16 bits whatever they hold.
    pub fn is_half(&self) -> bool {
        matches!(self.0.last(), Some(Term::Unary(Unary::High | Unary::Low)))
    }

    /// Fails with what `value_of` fails with, or with a description of impossible arithmetic.
    pub fn evaluate<E: From<&'static str>>(
        &self,
        octal_zero: bool,
        mut value_of: impl FnMut(Name) -> Result<i64, E>,
    ) -> Result<i64, E> {
        if let Some(number) = self.as_number() {
            return Ok(number);
        }
        let mut stack: Vec<i64> = Vec::new();
        for &term in &self.0 {
            let mut pop = || stack.pop().unwrap_or(0);
            let value = match term {
                Term::Number(number) => number,
                Term::LeadingZero { octal, .. } if octal_zero => octal,
                Term::LeadingZero { decimal, .. } => decimal,
                Term::Name(name, _) => value_of(name)?,
                Term::Unary(operator) => operator.apply(pop()),
                Term::Binary(operator) => {
                    let right = pop();
                    operator.apply(pop(), right)?
                }
            };
            stack.push(value);
        }
        Ok(stack.pop().unwrap_or(0))
    }
}

impl Unary {
    pub fn apply(self, value: i64) -> i64 {
        match self {
            Unary::Negate => value.wrapping_neg(),
            Unary::Complement => !value,
            // The low half is added with its sign, so the high half makes up for that.
            Unary::High => value.wrapping_add(0x8000) >> 16 & 0xffff,
            Unary::Low => (value as i16).into(),
        }
    }
}

impl Binary {
    /// As in C: a higher one binds more tightly.
    pub fn precedence(self) -> u8 {
        match self {
            Binary::Or => 1,
            Binary::Xor => 2,
            Binary::And => 3,
            Binary::ShiftLeft | Binary::ShiftRight => 4,
            Binary::Add | Binary::Subtract => 5,
            Binary::Multiply | Binary::Divide | Binary::Remainder => 6,
        }
    }

    fn apply(self, left: i64, right: i64) -> Result<i64, &'static str> {
        let result = match self {
            Binary::Divide | Binary::Remainder if right == 0 => return Err("it divides by zero"),
            Binary::ShiftLeft | Binary::ShiftRight if !(0..63).contains(&right) => {
                return Err("it shifts by a negative or huge amount");
            }
            Binary::Or => Some(left | right),
            Binary::Xor => Some(left ^ right),
            Binary::And => Some(left & right),
            Binary::ShiftLeft => left.checked_mul(1 << right),
            Binary::ShiftRight => Some(left >> right),
            Binary::Add => left.checked_add(right),
            Binary::Subtract => left.checked_sub(right),
            Binary::Multiply => left.checked_mul(right),
            Binary::Divide => left.checked_div(right),
            Binary::Remainder => left.checked_rem(right),
        };
        result.ok_or("it overflows")
    }
}
