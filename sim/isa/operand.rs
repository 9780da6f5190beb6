//! The kinds of operand, and where each lies in a machine word.

/// A run of bits in a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    pub shift: u8,
    pub width: u8,
}

impl Field {
    pub const RS: Field = Field::new(21, 5);
    pub const RT: Field = Field::new(16, 5);
    pub const RD: Field = Field::new(11, 5);
    pub const SA: Field = Field::new(6, 5);
    pub const IMMEDIATE: Field = Field::new(0, 16);
    pub const TARGET: Field = Field::new(0, 26);

    pub const fn new(shift: u8, width: u8) -> Field {
        Field { shift, width }
    }

    pub const fn largest(self) -> u32 {
        (1 << self.width) - 1
    }

    pub const fn read(self, word: u32) -> u32 {
        word >> self.shift & self.largest()
    }

    pub const fn place(self, value: u32) -> u32 {
        (value & self.largest()) << self.shift
    }
}

/// What an instruction does with a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Read,
    Write,
    /// Writes part of it, or only sometimes.
    Update,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Gpr(Field, Role),
    /// The result of `clz` and `clo`, which is encoded as both `rd` and `rt`.
    CountTarget,
    /// A floating-point register, or with `true` an even and odd pair.
    Fpr(Field, Role, bool),
    /// A register of a coprocessor, written by number.
    Control(Field),
    /// A floating-point condition flag. It may be left out, and is then 0.
    Flag(Field, Role),
    Number(Field),
    /// A number that may be left out, and is then 0.
    Code(Field),
    Signed,
    Unsigned,
    /// `offset(base)`.
    Memory,
    /// `index(base)`.
    Indexed,
    Branch,
    Jump,
    /// The size of the bit field of `ext`, stored less one.
    ExtractSize,
    /// The size of the bit field of `ins`, stored as the field's last bit.
    InsertSize,
}

impl Operand {
    /// The fields that its values go into, in the order in which they are written.
    pub fn fields(self) -> impl Iterator<Item = Field> {
        use Operand::*;
        let first = match self {
            Gpr(field, _) | Fpr(field, ..) | Flag(field, _) => field,
            Control(field) | Number(field) | Code(field) => field,
            CountTarget | ExtractSize | InsertSize => Field::RD,
            Signed | Unsigned | Memory | Branch => Field::IMMEDIATE,
            Indexed => Field::RT,
            Jump => Field::TARGET,
        };
        std::iter::once(first).chain(matches!(self, Memory | Indexed).then_some(Field::RS))
    }

    pub(super) fn mask(self) -> u32 {
        let copy = (self == Operand::CountTarget).then_some(Field::RT);
        self.fields().chain(copy).fold(0, |mask, field| mask | field.place(u32::MAX))
    }

    pub fn is_optional(self) -> bool {
        matches!(self, Operand::Flag(..) | Operand::Code(_))
    }

    /// Its name in the reference and in messages.
    pub fn placeholder(self) -> &'static str {
        use Operand::*;
        match self {
            Gpr(Field::RS, _) => "rs",
            Gpr(Field::RT, _) => "rt",
            Gpr(..) | CountTarget => "rd",
            Fpr(Field::RS, ..) => "fr",
            Fpr(Field::RT, ..) => "ft",
            Fpr(Field::RD, ..) => "fs",
            Fpr(..) => "fd",
            Control(_) => "$n",
            Flag(..) => "[cc]",
            Number(_) => "n",
            Code(_) => "[code]",
            Signed | Unsigned => "imm",
            Memory => "offset(base)",
            Indexed => "index(base)",
            Branch | Jump => "label",
            ExtractSize | InsertSize => "size",
        }
    }
}
