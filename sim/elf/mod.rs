//! ELF executables to and from a program.
