//! Where things lie in memory.

use super::Section;

/// SPIM's memory map, which is also MARS's default.
pub const TEXT: u32 = 0x0040_0000;
pub const DATA_SEGMENT: u32 = 0x1000_0000;
pub const GLOBAL_POINTER: u32 = 0x1000_8000;
pub const DATA: u32 = 0x1001_0000;
pub const SPIM_HEAP: u32 = 0x1002_0000;
pub const MARS_HEAP: u32 = 0x1004_0000;
/// MARS lets a program use the data segment up to here without asking `sbrk`.
pub const MARS_DATA_END: u32 = 0x1040_0000;
pub const STACK_POINTER: u32 = 0x7fff_effc;
pub const STACK_END: u32 = 0x8000_0000;
pub const KERNEL_TEXT: u32 = 0x8000_0000;
pub const EXCEPTION_HANDLER: u32 = 0x8000_0180;
pub const KERNEL_DATA: u32 = 0x9000_0000;
pub const MAPPED_IO: u32 = 0xffff_0000;

impl Section {
    /// Where the section starts unless its directive gives an address.
    pub fn default_address(self) -> u32 {
        match self {
            Section::Text => TEXT,
            Section::Data => DATA,
            Section::KernelText => KERNEL_TEXT,
            Section::KernelData => KERNEL_DATA,
        }
    }
}
