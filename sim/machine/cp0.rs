//! The numbers of coprocessor 0's registers.

pub const BAD_ADDRESS: usize = 8;
pub const COUNT: usize = 9;
pub const COMPARE: usize = 11;
pub const STATUS: usize = 12;
pub const CAUSE: usize = 13;
pub const EPC: usize = 14;
