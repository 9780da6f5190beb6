//! The Linux o32 calls that a freestanding program needs. Their numbers start at 4000, so they
//! are served in every dialect.

use super::{Call, Served};
use crate::isa::Reg;
use crate::machine::SyscallError;

const EXIT: u32 = 4001;
const READ: u32 = 4003;
const WRITE: u32 = 4004;
const BRK: u32 = 4045;
const EXIT_GROUP: u32 = 4246;
const BAD_DESCRIPTOR: u32 = 9;

impl Call<'_, '_> {
    pub(super) fn serve_linux(&mut self, number: u32) -> Served {
        let result = match number {
            EXIT | EXIT_GROUP => {
                self.exit(self.reg(Reg::A0) as i32 & 0xff);
                return Ok(());
            }
            READ => self.read_file()?,
            WRITE => self.write_file()?,
            BRK => Some(self.brk(self.reg(Reg::A0))),
            _ => return Err(SyscallError::UnknownService(number).into()),
        };
        self.set(Reg::V0, result.unwrap_or(BAD_DESCRIPTOR));
        self.set(Reg::A3, result.is_none().into());
        Ok(())
    }

    /// Gives the new break, or the old one if the wish cannot be met. Memory is never given back.
    fn brk(&mut self, wanted: u32) -> u32 {
        let heap = self.machine.memory.heap();
        let granted =
            wanted >= heap.start && self.machine.sbrk(wanted.saturating_sub(heap.end)).is_some();
        if granted { wanted } else { heap.end }
    }
}
