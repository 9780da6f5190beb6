//! A debugging session, with no terminal in it.
//!
//! A [`Session`] takes commands as text. One that moves only sets a motion going, and
//! [`Session::work`] carries it on in slices, so that a front end can always interrupt it.

mod breakpoints;
mod command;
mod expression;
mod frames;
mod lines;
mod motion;
mod outcome;
mod register;
mod session;
mod target;
#[cfg(test)]
pub mod tests;
mod time;
mod values;

pub use breakpoints::{Spot, Trigger};
pub use command::{COMMANDS, Reply};
pub use expression::Location;
pub use frames::StackFrame;
pub use lines::Line;
pub use motion::{Direction, Goal};
pub use outcome::{Mood, Outcome};
pub use register::Register;
pub use session::Session;
pub use target::{Load, Rejected, Script, Target};
pub use time::Voice;
pub use values::counted;
