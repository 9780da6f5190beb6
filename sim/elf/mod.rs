//! ELF to [`Program`] and back: static 32-bit MIPS executables of either byte order.
//!
//! [`Program`]: crate::program::Program

mod load;
mod refusal;
mod settings;
mod symbols;
#[cfg(test)]
mod tests;
mod write;

pub use load::load;
pub use settings::annotate;
pub use write::write;

/// Whether `bytes` start as an ELF file does.
pub fn is_elf(bytes: &[u8]) -> bool {
    bytes.starts_with(goblin::elf::header::ELFMAG)
}
