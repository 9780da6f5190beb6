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
pub const KERNEL_DATA: u32 = 0x9000_0000;
pub const MAPPED_IO: u32 = 0xffff_0000;

/// A memory map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub text: u32,
    /// The lowest address of the data segment.
    pub data_segment: u32,
    pub extern_data: u32,
    pub global_pointer: u32,
    pub data: u32,
    /// Where `sbrk` starts in the SPIM dialect, and in the MARS dialect.
    pub spim_heap: u32,
    pub mars_heap: u32,
    pub stack_pointer: u32,
    pub stack_end: u32,
    pub kernel_text: u32,
    pub kernel_data: u32,
    pub mapped_io: u32,
}

impl Default for Layout {
    fn default() -> Layout {
        Layout {
            text: TEXT,
            data_segment: DATA_SEGMENT,
            extern_data: DATA_SEGMENT,
            global_pointer: GLOBAL_POINTER,
            data: DATA,
            spim_heap: SPIM_HEAP,
            mars_heap: MARS_HEAP,
            stack_pointer: STACK_POINTER,
            stack_end: STACK_END,
            kernel_text: KERNEL_TEXT,
            kernel_data: KERNEL_DATA,
            mapped_io: MAPPED_IO,
        }
    }
}

impl Layout {
    /// MARS's two maps of 32 KiB, in which data and stack share one segment.
    pub const COMPACT_DATA_AT_ZERO: Layout = Layout {
        text: 0x3000,
        data_segment: 0,
        extern_data: 0x1000,
        global_pointer: 0x1800,
        data: 0,
        spim_heap: 0x2000,
        mars_heap: 0x2000,
        stack_pointer: 0x2ffc,
        stack_end: 0x3000,
        kernel_text: 0x4000,
        kernel_data: 0x5000,
        mapped_io: 0x7f00,
    };
    pub const COMPACT_TEXT_AT_ZERO: Layout = Layout {
        text: 0,
        data_segment: 0x1000,
        data: 0x2000,
        spim_heap: 0x3000,
        mars_heap: 0x3000,
        stack_pointer: 0x3ffc,
        stack_end: 0x4000,
        ..Layout::COMPACT_DATA_AT_ZERO
    };

    /// SPIM's bare machine keeps no room for data around `$gp`.
    pub fn bare() -> Layout {
        Layout { data: DATA_SEGMENT, global_pointer: 0, ..Layout::default() }
    }

    /// Whether every address fits a 16-bit offset.
    pub fn is_compact(&self) -> bool {
        self.mapped_io < 0x8000
    }

    pub fn exception_handler(&self) -> u32 {
        self.kernel_text + 0x180
    }

    /// Where `section` starts unless its directive gives an address.
    pub fn start_of(&self, section: Section) -> u32 {
        match section {
            Section::Text => self.text,
            Section::Data => self.data,
            Section::KernelText => self.kernel_text,
            Section::KernelData => self.kernel_data,
        }
    }
}
