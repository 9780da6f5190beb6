//! What a session is given: a machine at its start, and the world around it.

use std::rc::Rc;
use std::sync::Arc;

use crate::heap::Description;
use crate::machine::{Host, Machine, Observer};
use crate::source::{Diagnostic, Sources};

#[derive(Clone)]
pub struct Target {
    pub machine: Machine,
    pub description: Option<Arc<Description>>,
    /// All of the program's input. With `None` the user types it.
    pub input: Option<Vec<u8>>,
    /// Makes the host that serves files, the date and seeds. The console is the session's own.
    pub host: Rc<dyn Fn() -> Box<dyn Host>>,
    pub script: Option<Box<dyn Script>>,
    pub max_steps: Option<u64>,
    /// What the assembler had to say.
    pub warnings: Vec<Diagnostic>,
}

/// Why there is no target.
#[derive(Clone, Debug)]
pub struct Rejected {
    pub diagnostics: Vec<Diagnostic>,
    pub sources: Sources,
}

/// Reads the files afresh.
pub type Load = Rc<dyn Fn() -> Result<Target, Rejected>>;

/// A test that calls the program's routines one after another. It must be deterministic.
pub trait Script: Observer {
    /// Judges the call that has returned, or the program that has ended, and sets up the next
    /// call. False if the test is over.
    fn resume(&mut self, machine: &mut Machine, output: &[u8]) -> Result<bool, Diagnostic>;

    /// The call in progress, such as `new(24)`.
    fn call(&self) -> Option<String>;

    fn duplicate(&self) -> Box<dyn Script>;
}

impl Clone for Box<dyn Script> {
    fn clone(&self) -> Box<dyn Script> {
        self.duplicate()
    }
}
