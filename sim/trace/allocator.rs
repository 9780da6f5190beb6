//! The allocator under test, and the conditions that it runs in.

use std::sync::Arc;

use crate::heap::{Description, RoutineKind};
use crate::machine::Config;
use crate::program::{Program, Section, SymbolKind};
use crate::source::{Diagnostic, nearest};

const DEFAULT_POOL_BYTES: u32 = 64 << 20;
pub const DEFAULT_STEPS_PER_CALL: u64 = 5_000_000;

#[derive(Clone, Debug)]
pub struct Settings {
    pub pool_bytes: u32,
    /// A call may also spend a few instructions on each byte that it is given to manage.
    pub steps_per_call: u64,
    /// For the whole trace, `heap_init` included.
    pub total_steps: u64,
    /// Required of every payload, besides what the description promises.
    pub alignment: u32,
    /// Whether a request that returns 0 is passed over, rather than ending the trace.
    pub allow_full: bool,
    /// Whether the pool's start, and each register that carries no argument, hold junk.
    pub junk: bool,
    /// The pool comes on top of its memory limit.
    pub config: Config,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            pool_bytes: DEFAULT_POOL_BYTES,
            steps_per_call: DEFAULT_STEPS_PER_CALL,
            total_steps: u64::MAX,
            alignment: 4,
            allow_full: false,
            junk: false,
            config: Config::default(),
        }
    }
}

/// A program, and the addresses of its routines.
#[derive(Clone, Debug)]
pub struct Allocator {
    pub program: Arc<Program>,
    pub description: Option<Arc<Description>>,
    pub(super) init: u32,
    pub(super) new: u32,
    pub(super) delete: u32,
    pub(super) realloc: Option<u32>,
}

impl Allocator {
    /// The routines are those that `description` names, or else those with the usual labels.
    pub fn new(
        program: Arc<Program>,
        description: Option<Arc<Description>>,
    ) -> Result<Allocator, Diagnostic> {
        let find = |kind, name: &str| match description.as_ref().and_then(|it| it.routine(kind)) {
            Some(routine) => Some(routine.address),
            None => routines(&program)
                .any(|label| label == name)
                .then(|| program.symbols.get(name).map_or(0, |label| label.value)),
        };
        let require =
            |kind, name, topic| find(kind, name).ok_or_else(|| missing(&program, name, topic));
        Ok(Allocator {
            init: require(RoutineKind::Init, "heap_init", "init")?,
            new: require(RoutineKind::New, "new", "new")?,
            delete: require(RoutineKind::Delete, "delete", "delete")?,
            realloc: find(RoutineKind::Realloc, "realloc"),
            program,
            description,
        })
    }

    /// The bytes that its own variables take.
    pub(super) fn static_bytes(&self) -> u64 {
        let data = self.program.segments.iter().filter(|segment| !segment.section.is_code());
        data.map(|segment| u64::from(segment.size)).sum()
    }
}

fn routines(program: &Program) -> impl Iterator<Item = &str> {
    let labels = program.symbols.iter().filter(|it| it.kind == SymbolKind::Label(Section::Text));
    labels.map(|label| label.name.as_str())
}

fn missing(program: &Program, name: &str, topic: &str) -> Diagnostic {
    let near = nearest(name, routines(program));
    let error = Diagnostic::error("missing-routine", format!("there is no routine `{name}`"))
        .label(near.and_then(|near| program.symbols.get(near)?.span), "this label is similar")
        .note(
            "a trace calls `heap_init` ($a0 = pool, $a1 = bytes), `new` ($a0 = bytes) \
             and `delete` ($a0 = address)",
        );
    error.help(format!("if it has another name, say so in the description: `#@heap {topic} NAME`"))
}
