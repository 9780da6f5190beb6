//! Drives an allocator with a workload and measures it.

mod patterns;
mod rep;
mod workload;

pub use rep::{MAX_TRACE_BYTES, Op, Trace};
pub use workload::{PATTERNS, Workload};
