//! Breakpoints and watchpoints, and carrying them over to a program that was edited.

use similar::algorithms::{Capture, Replace, myers};

use super::expression::Expression;
use super::lines::Lines;
use super::{Line, Location, Session};
use crate::machine::Machine;
use crate::program::Program;

/// How the user named a place in the code, which says how to find it again.
#[derive(Clone, Debug)]
pub enum Place {
    Line(Line),
    /// A label, or any other expression for an address.
    Named(String),
}

/// A place in the code that the user has pointed at.
#[derive(Clone, Copy, Debug)]
pub enum Spot {
    Line(Line),
    Address(u32),
}

impl From<Spot> for Place {
    fn from(spot: Spot) -> Place {
        match spot {
            Spot::Line(line) => Place::Line(line),
            Spot::Address(address) => Place::Named(format!("{address:#010x}")),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accesses {
    Writes,
    Reads,
    Both,
}

#[derive(Clone, Debug)]
pub struct Watch {
    pub location: Location,
    pub accesses: Accesses,
}

impl Watch {
    pub fn wants(&self, is_write: bool) -> bool {
        self.accesses != if is_write { Accesses::Reads } else { Accesses::Writes }
    }
}

#[derive(Clone, Debug)]
pub enum Trigger {
    Code { place: Place, addresses: Vec<u32> },
    Data(Watch),
}

#[derive(Clone, Debug)]
pub struct Breakpoint {
    pub id: usize,
    pub trigger: Trigger,
    /// As typed, and parsed.
    pub condition: Option<(String, Expression)>,
    pub enabled: bool,
    pub once: bool,
    /// How many more hits to pass over.
    pub skips: u64,
    pub hits: u64,
}

impl Breakpoint {
    /// A condition that cannot be worked out stops the run, since that is worth a look.
    pub(super) fn holds(&self, machine: &Machine) -> bool {
        self.condition.as_ref().is_none_or(|(_, condition)| condition.value(machine) != Ok(0))
    }

    pub fn is_at(&self, address: u32) -> bool {
        matches!(&self.trigger, Trigger::Code { addresses, .. } if addresses.contains(&address))
    }

    pub(super) fn title(&self) -> String {
        let kind = if matches!(self.trigger, Trigger::Data(_)) { "Watch" } else { "Break" };
        format!("{kind}point {}", self.id)
    }
}

#[derive(Default)]
pub struct Breakpoints {
    pub all: Vec<Breakpoint>,
    made: usize,
}

impl Breakpoints {
    pub fn add(&mut self, trigger: Trigger) -> &mut Breakpoint {
        self.made += 1;
        let (id, index) = (self.made, self.all.len());
        let (enabled, once) = (true, false);
        self.all.push(Breakpoint {
            id,
            trigger,
            condition: None,
            enabled,
            once,
            skips: 0,
            hits: 0,
        });
        &mut self.all[index]
    }

    pub fn get(&mut self, id: usize) -> Option<&mut Breakpoint> {
        self.all.iter_mut().find(|breakpoint| breakpoint.id == id)
    }

    pub fn enabled(&self) -> impl Iterator<Item = &Breakpoint> {
        self.all.iter().filter(|breakpoint| breakpoint.enabled)
    }

    /// Counts a hit, and gives the breakpoint if it stops the run.
    pub fn hit(&mut self, id: usize) -> Option<Breakpoint> {
        let breakpoint = self.get(id)?;
        breakpoint.hits += 1;
        if breakpoint.skips > 0 {
            breakpoint.skips -= 1;
            return None;
        }
        let stopped = breakpoint.clone();
        self.all.retain(|other| !(other.id == id && other.once));
        Some(stopped)
    }
}

impl Session {
    /// The code that `place` means. A line with no code means the next that has some.
    pub(super) fn resolve(&self, place: Place) -> Result<(Place, Vec<u32>), String> {
        match place {
            Place::Line(line) => {
                let name = &self.program().sources.file(line.file).name;
                let missing =
                    || format!("`{name}` has no instruction from line {} on", line.number);
                let (found, addresses) = self.lines.code_from(line).ok_or_else(missing)?;
                Ok((Place::Line(found), addresses))
            }
            Place::Named(text) => {
                let address = self.evaluate(&text)?;
                if !self.machine().memory.is_code(address) || address % 4 != 0 {
                    return Err(format!(
                        "`{text}` is not at an instruction; `watch` stops on data"
                    ));
                }
                Ok((Place::Named(text), vec![address]))
            }
        }
    }

    /// Where the code at `spot` starts.
    pub fn code_at(&self, spot: Spot) -> Result<Vec<u32>, String> {
        Ok(self.resolve(spot.into())?.1)
    }

    /// Removes the breakpoints at `spot`, or sets one if there is none.
    pub fn toggle_breakpoint(&mut self, spot: Spot) -> Result<String, String> {
        let (place, addresses) = self.resolve(spot.into())?;
        let is_here = |it: &mut Breakpoint| addresses.iter().any(|&address| it.is_at(address));
        if let Some(removed) = self.breakpoints.all.extract_if(.., is_here).last() {
            return Ok(format!("{} deleted", removed.title()));
        }
        let added = self.breakpoints.add(Trigger::Code { place, addresses }).clone();
        Ok(self.describe_breakpoint(&added))
    }

    pub(super) fn describe_breakpoint(&self, breakpoint: &Breakpoint) -> String {
        let mut text = breakpoint.title();
        text += &match &breakpoint.trigger {
            Trigger::Code { addresses, .. } => format!(" at {}", self.place_text(addresses[0])),
            Trigger::Data(Watch { location, accesses }) => {
                let accesses = match accesses {
                    Accesses::Writes => "writes to",
                    Accesses::Reads => "reads of",
                    Accesses::Both => "reads of and writes to",
                };
                let size = match location {
                    Location::Memory(range) if range.len() != 4 => {
                        format!(", {}", super::counted(range.len() as u64, "byte"))
                    }
                    _ => String::new(),
                };
                format!(" on {accesses} {}{size}", location.name(self))
            }
        };
        let remarks = [
            breakpoint.condition.as_ref().map(|(condition, _)| format!(" if {condition}")),
            breakpoint.once.then(|| ", once".to_owned()),
            (breakpoint.skips > 0).then(|| format!(", skipping the next {}", breakpoint.skips)),
            (breakpoint.hits > 0)
                .then(|| format!(", hit {}", super::counted(breakpoint.hits, "time"))),
            (!breakpoint.enabled).then(|| ", disabled".to_owned()),
        ];
        text + &remarks.into_iter().flatten().collect::<String>()
    }

    /// Finds each breakpoint of `old` in the present program. Gives the titles of those lost.
    pub(super) fn carry_breakpoints(&mut self, old: &Program) -> Vec<String> {
        let mut lost = Vec::new();
        for breakpoint in std::mem::take(&mut self.breakpoints.all) {
            match self.carried(&breakpoint, old) {
                Some(found) => self.breakpoints.all.push(found),
                None => lost.push(breakpoint.title()),
            }
        }
        lost
    }

    fn carried(&self, breakpoint: &Breakpoint, old: &Program) -> Option<Breakpoint> {
        let mut trigger = breakpoint.trigger.clone();
        match &mut trigger {
            Trigger::Code { place, addresses } => {
                if let Place::Line(line) = place {
                    *line = moved_line(*line, old, self.program())?;
                }
                (*place, *addresses) = self.resolve(place.clone()).ok()?;
            }
            Trigger::Data(Watch { location: Location::Memory(range), .. }) => {
                if let Some(label) = old.symbols.label_covering(range.start) {
                    let moved = self.program().symbols.get(&label.name)?.value;
                    let start = moved.wrapping_add(range.start - label.value);
                    *range = start..start.saturating_add(range.len() as u32);
                }
            }
            Trigger::Data(_) => {}
        }
        let condition = match &breakpoint.condition {
            Some((text, _)) => Some((text.clone(), self.parse_for(&trigger, text).ok()?)),
            None => None,
        };
        Some(Breakpoint { trigger, condition, hits: 0, ..breakpoint.clone() })
    }

    /// A condition sees the names of the file that its breakpoint is in.
    pub(super) fn parse_for(&self, trigger: &Trigger, text: &str) -> Result<Expression, String> {
        match trigger.line(&self.lines) {
            Some(line) => Expression::parse(text, self, line.file),
            None => self.parse(text),
        }
    }
}

impl Trigger {
    /// The line to mark it on.
    pub fn line(&self, lines: &Lines) -> Option<Line> {
        match self {
            Trigger::Code { place: Place::Line(line), .. } => Some(*line),
            Trigger::Code { addresses, .. } => lines.at(addresses[0]).map(|(_, line)| line),
            Trigger::Data(_) => None,
        }
    }
}

/// Where `line` of `old` is after the edits that made `new`.
fn moved_line(line: Line, old: &Program, new: &Program) -> Option<Line> {
    let before = old.sources.file(line.file);
    let (file, after) = new.sources.files().find(|(_, file)| file.name == before.name)?;
    let deadline = std::time::Instant::now() + std::time::Duration::from_secs(1);
    let [old, new] = [before, after].map(|file| file.text.split('\n').collect::<Vec<_>>());
    let mut diff = Replace::new(Capture::new());
    let Ok(()) =
        myers::diff_deadline(&mut diff, &old, 0..old.len(), &new, 0..new.len(), Some(deadline));
    let diff = diff.into_inner();
    let index = line.number - 1;
    let change = diff.ops().iter().find(|op| op.old_range().contains(&index))?;
    let within = (index - change.old_range().start).min(change.new_range().len().saturating_sub(1));
    Some(Line { file, number: change.new_range().start + within + 1 })
}
