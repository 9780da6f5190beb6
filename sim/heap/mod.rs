//! From a description and memory to blocks, lists, figures and violations.
//!
//! [`Description`] reads the `#@heap` lines. A [`Tracker`] watches a run for the allocator's
//! calls, and walks its [`Heap`] on request; a [`Monitor`] also checks it cheaply after each call.
//! With no description, [`infer`] and [`follow`] guess.

mod calls;
mod description;
mod format;
mod guess;
mod incremental;
mod model;
mod monitor;
mod roles;
mod rules;
mod shape;
mod sketch;
#[cfg(test)]
mod tests;
pub mod view;
mod violation;
mod walk;
mod wording;

use std::ops::Range;

pub use calls::{Call, Event, Tracker};
pub use description::{Argument, Description, PREFIX, RoutineKind};
pub use guess::{follow, guess_routines, infer};
pub use model::{Block, Heap, Link, LinkKind, List, ListEnd, State};
pub use monitor::Monitor;
pub use roles::Role;
pub use violation::{Suspect, Violation, ViolationKind};

use crate::machine;

/// All that the model asks of memory.
pub trait Memory {
    /// `None` if `address` is unaligned, or there is no memory there.
    fn word(&self, address: u32) -> Option<u32>;

    /// What `sbrk` has handed out.
    fn sbrk_range(&self) -> Range<u32>;
}

impl Memory for machine::Memory {
    fn word(&self, address: u32) -> Option<u32> {
        machine::Memory::word(self, address)
    }

    fn sbrk_range(&self) -> Range<u32> {
        self.heap()
    }
}

impl Memory for machine::Machine {
    fn word(&self, address: u32) -> Option<u32> {
        self.memory.word(address)
    }

    fn sbrk_range(&self) -> Range<u32> {
        self.memory.heap()
    }
}
