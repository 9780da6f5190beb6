//! Observers that find mistakes, and explanations of faults.

mod fault;

pub use fault::{call_stack, describe_address, explain, explain_notice, locate};
