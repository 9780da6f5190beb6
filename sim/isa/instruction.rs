//! A decoded machine word: its text, the registers it touches, and its form for the executor.

use super::operand::Role;
use super::{Field, Kind, Operand, Reg, RegSet, Spec};

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub spec: &'static Spec,
    pub word: u32,
}

/// An instruction with its fields taken apart, ready to execute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, align(8))]
pub struct Op {
    pub kind: Kind,
    /// The register written, general or floating-point. [`Op::DISCARD`] stands for `$zero`.
    pub d: u8,
    /// `rs`, or `fs` where the instruction reads that instead.
    pub s: u8,
    /// `rt` or `ft`.
    pub t: u8,
    /// The extended immediate, offset or shift; a branch's or jump's target in words from the
    /// origin given to [`Op::decode`]; otherwise the whole machine word.
    pub imm: u32,
}

impl Op {
    /// A spare register that takes writes to `$zero`, so that no instruction tests for it.
    pub const DISCARD: u8 = 32;

    pub fn decode(word: u32, address: u32, origin: u32) -> Op {
        let (s, t) = (Field::RS.read(word) as u8, Field::RT.read(word) as u8);
        let mut op = Op { kind: Kind::Reserved, d: Op::DISCARD, s, t, imm: word };
        let Some(instruction) = super::decode(word) else { return op };
        op.kind = instruction.spec.kind;
        let general = |field: Field| match field.read(word) {
            0 => Op::DISCARD,
            number => number as u8,
        };
        for &operand in &instruction.spec.operands {
            match operand {
                Operand::Gpr(field, Role::Write | Role::Update) => op.d = general(field),
                Operand::CountTarget => op.d = general(Field::RD),
                Operand::Fpr(field, Role::Write | Role::Update, _) => op.d = field.read(word) as u8,
                Operand::Fpr(Field::RD, Role::Read, _) => op.s = Field::RD.read(word) as u8,
                Operand::Signed | Operand::Memory => op.imm = word as i16 as u32,
                Operand::Unsigned => op.imm = word & 0xffff,
                _ => {}
            }
        }
        if let Some(target) = instruction.target(address) {
            op.imm = target.wrapping_sub(origin) >> 2;
        }
        match op.kind {
            Kind::Sll | Kind::Srl | Kind::Sra | Kind::Rotr => op.imm = Field::SA.read(word),
            Kind::Lui => op.imm <<= 16,
            Kind::RareBranch | Kind::TrapImmediate => op.imm = word,
            _ => {}
        }
        if instruction.links() {
            op.d = Reg::RA.0;
        }
        op
    }
}

impl Instruction {
    /// Where it goes, if it is a branch or a jump to a fixed place and lies at `address`.
    pub fn target(self, address: u32) -> Option<u32> {
        let next = address.wrapping_add(4);
        match self.spec.operands.last()? {
            Operand::Branch => Some(next.wrapping_add((self.word as i16 as u32) << 2)),
            Operand::Jump => Some(next & 0xf000_0000 | Field::TARGET.read(self.word) << 2),
            _ => None,
        }
    }

    /// Whether it sets `$ra` without naming it.
    fn links(self) -> bool {
        let is_regimm_link = self.word >> 26 == 1 && Field::RT.read(self.word) & 0x10 != 0;
        self.spec.kind == Kind::Jal || self.spec.kind == Kind::RareBranch && is_regimm_link
    }

    /// The base register and offset of a load or a store.
    pub fn memory_operand(self) -> Option<(Reg, i32)> {
        let base = Reg(Field::RS.read(self.word) as u8);
        self.spec.operands.contains(&Operand::Memory).then_some((base, self.word as i16 as i32))
    }

    /// The registers that it reads. For a syscall, that depends on the service and is left out.
    pub fn uses(self) -> RegSet {
        let named = self.registers(Role::Read);
        match self.spec.kind {
            Kind::Mfhi => named.with(RegSet::HI),
            Kind::Mflo => named.with(RegSet::LO),
            Kind::Madd | Kind::Maddu | Kind::Msub | Kind::Msubu => {
                named.with(RegSet::HI).with(RegSet::LO)
            }
            _ => named,
        }
    }

    /// The registers that it writes, apart from a syscall's results.
    pub fn defines(self) -> RegSet {
        use Kind::*;
        let named = self.registers(Role::Write);
        match self.spec.kind {
            Mthi => named.with(RegSet::HI),
            Mtlo => named.with(RegSet::LO),
            Mul | Mult | Multu | Div | Divu | Madd | Maddu | Msub | Msubu => {
                named.with(RegSet::HI).with(RegSet::LO)
            }
            _ if self.links() => named.with(Reg::RA.0.into()),
            _ => named,
        }
    }

    fn registers(self, wanted: Role) -> RegSet {
        let has = |role: Role| role == wanted || role == Role::Update;
        let number = |field: Field| field.read(self.word);
        let named = self.spec.operands.iter().fold(RegSet(0), |set, &operand| match operand {
            Operand::Gpr(field, role) if has(role) => set.with(number(field)),
            Operand::CountTarget if has(Role::Write) => set.with(number(Field::RD)),
            Operand::Fpr(field, role, wide) if has(role) => {
                let first = RegSet::FIRST_FLOAT + number(field);
                set.with(first).with(first ^ u32::from(wide))
            }
            Operand::Flag(_, role) if has(role) => set.with(RegSet::CONDITION),
            Operand::Memory if has(Role::Read) => set.with(number(Field::RS)),
            Operand::Indexed if has(Role::Read) => {
                set.with(number(Field::RS)).with(number(Field::RT))
            }
            _ => set,
        });
        RegSet(named.0 & !1)
    }

    /// Whether an assembler could have made it: some field values execute but cannot be written.
    pub(super) fn is_well_formed(self) -> bool {
        let number = |field: Field| field.read(self.word);
        self.spec.operands.iter().all(|&operand| match operand {
            Operand::CountTarget => number(Field::RD) == number(Field::RT),
            Operand::Fpr(field, _, true) => number(field) % 2 == 0,
            Operand::ExtractSize => number(Field::SA) + number(Field::RD) < 32,
            Operand::InsertSize => number(Field::SA) <= number(Field::RD),
            _ => true,
        })
    }

    /// Its assembly text. `name_of` writes a branch's target.
    pub fn text(self, address: u32, name_of: &dyn Fn(u32) -> String) -> String {
        if self.word == 0 {
            return "nop".to_owned();
        }
        let number = |field: Field| field.read(self.word);
        let reg = |field: Field| Reg(number(field) as u8);
        let show = |operand: Operand| match operand {
            Operand::Gpr(field, _) => reg(field).to_string(),
            Operand::CountTarget => reg(Field::RD).to_string(),
            Operand::Fpr(field, ..) => format!("$f{}", number(field)),
            Operand::Control(field) => format!("${}", number(field)),
            Operand::Flag(field, _) | Operand::Number(field) | Operand::Code(field) => {
                number(field).to_string()
            }
            Operand::Signed => (self.word as i16).to_string(),
            Operand::Unsigned if self.word as u16 > 255 => format!("{:#x}", self.word as u16),
            Operand::Unsigned => (self.word as u16).to_string(),
            Operand::Memory => format!("{}({})", self.word as i16, reg(Field::RS)),
            Operand::Indexed => format!("{}({})", reg(Field::RT), reg(Field::RS)),
            Operand::Branch | Operand::Jump => name_of(self.target(address).unwrap_or(address)),
            Operand::ExtractSize => (number(Field::RD) + 1).to_string(),
            Operand::InsertSize => {
                (number(Field::RD) as i32 + 1 - number(Field::SA) as i32).to_string()
            }
        };
        let operands = || self.spec.operands.iter().copied();
        let show_optional =
            operands().any(|each| each.is_optional() && self.word & each.mask() != 0);
        let shown: Vec<_> =
            operands().filter(|each| show_optional || !each.is_optional()).map(show).collect();
        format!("{} {}", self.spec.mnemonic, shown.join(", ")).trim_end().to_owned()
    }
}
