//! mipskit
