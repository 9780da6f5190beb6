//! Drives an allocator with a workload and measures it.
