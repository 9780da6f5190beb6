//! The commands that say where to stop.

use super::{Answer, Arguments, Reply, lines};
use crate::check::Check;
use crate::debug::breakpoints::{Accesses, Breakpoint, Place, Watch};
use crate::debug::{Line, Location, Register, Session, Spot, Trigger};
use crate::source::FileId;

impl Session {
    /// Reads LINE, FILE:LINE, LABEL or *ADDRESS. No text means where the program is.
    pub(super) fn place(&self, text: &str) -> Result<(Place, Vec<u32>), String> {
        let (file, number) = text.rsplit_once(':').unwrap_or(("", text));
        self.resolve(match (number.trim().parse(), self.lines.at(self.position())) {
            (Ok(_), _) if !self.lines.has_source() => {
                return Err("the program has no source lines: give a label or *ADDRESS".to_owned());
            }
            (Ok(number), _) => Place::Line(Line { file: self.file_called(file)?, number }),
            (_, Some((_, line))) if text.is_empty() => Place::Line(line),
            (_, None) if text.is_empty() => Spot::Address(self.position()).into(),
            _ => Place::Named(text.trim_start_matches('*').trim_end_matches(':').to_owned()),
        })
    }

    /// Any end of a file's path names it. Of several, the current file is meant.
    fn file_called(&self, name: &str) -> Result<FileId, String> {
        let (current, sources) = (self.current_file(), &self.program().sources);
        let is_named = |full: &str| {
            let folder = full.strip_suffix(name).map(|it| it.trim_start_matches('@'));
            name.is_empty() || folder.is_some_and(|it| it.is_empty() || it.ends_with(['/', '\\']))
        };
        let named = sources.files().filter(|(_, file)| is_named(&file.name));
        named.map(|(id, _)| id).min_by_key(|&id| id != current).ok_or_else(|| {
            let names: Vec<_> = sources.files().map(|(_, file)| file.name.as_str()).collect();
            format!("no file is called `{name}`; the program has {}", names.join(", "))
        })
    }

    fn add_breakpoint(&mut self, trigger: Trigger, condition: Option<&str>, once: bool) -> Answer {
        let parsed = condition.map(|text| self.parse_for(&trigger, text)).transpose()?;
        let added = self.breakpoints.add(trigger);
        (added.condition, added.once) = (condition.map(str::to_owned).zip(parsed), once);
        let added = added.clone();
        Ok(Reply::Text(self.describe_breakpoint(&added)))
    }

    fn breakpoint_called(&mut self, id: &str) -> Result<&mut Breakpoint, String> {
        let found = id.parse().ok().and_then(|id| self.breakpoints.get(id));
        found.ok_or_else(|| format!("there is no breakpoint {id}; `info breakpoints` lists them"))
    }

    /// No text means all of them.
    fn breakpoints_called(&mut self, text: &str) -> Result<Vec<usize>, String> {
        match text {
            "" => Ok(self.breakpoints.all.iter().map(|breakpoint| breakpoint.id).collect()),
            _ => text.split_whitespace().map(|id| Ok(self.breakpoint_called(id)?.id)).collect(),
        }
    }

    fn describe_breakpoints(&self, ids: &[usize]) -> Answer {
        let named = self.breakpoints.all.iter().filter(|it| ids.contains(&it.id));
        Ok(Reply::Text(lines(named.map(|it| self.describe_breakpoint(it)))))
    }
}

fn split_condition(text: &str) -> (&str, Option<&str>) {
    match text.strip_prefix("if ").map(|rest| ("", rest)).or(text.split_once(" if ")) {
        Some((subject, condition)) => (subject.trim(), Some(condition.trim())),
        None => (text, None),
    }
}

pub fn set_break(session: &mut Session, arguments: Arguments, once: bool) -> Answer {
    let (place, condition) = split_condition(arguments.text);
    let (place, addresses) = session.place(place)?;
    session.add_breakpoint(Trigger::Code { place, addresses }, condition, once)
}

pub fn watch(session: &mut Session, arguments: Arguments, accesses: Accesses) -> Answer {
    let (subject, condition) = split_condition(arguments.text);
    let (subject, bytes) = subject.split_once(',').map_or((subject, None), |(a, b)| (a, Some(b)));
    let mut location = session.parse(subject)?.location(session.machine())?;
    if let Some(bytes) = bytes {
        let start = match location {
            Location::Memory(range) => range.start,
            Location::Register(register) => register.read(&session.machine().cpu),
        };
        let end = start.checked_add(session.evaluate(bytes)?).filter(|&end| end > start);
        location = Location::Memory(start..end.ok_or("that is no number of bytes to watch")?);
    } else if location == Location::Register(Register::Pc) {
        return Err("every instruction changes $pc; `break` stops at one of them".to_owned());
    }
    session.add_breakpoint(Trigger::Data(Watch { location, accesses }), condition, false)
}

pub fn condition(session: &mut Session, arguments: Arguments) -> Answer {
    let (id, text) = arguments.text.split_once(' ').unwrap_or((arguments.text, ""));
    let trigger = session.breakpoint_called(id)?.trigger.clone();
    let parsed = (!text.is_empty()).then(|| session.parse_for(&trigger, text)).transpose()?;
    let breakpoint = session.breakpoint_called(id)?;
    breakpoint.condition = parsed.map(|parsed| (text.trim().to_owned(), parsed));
    let id = breakpoint.id;
    session.describe_breakpoints(&[id])
}

pub fn ignore(session: &mut Session, arguments: Arguments) -> Answer {
    let (id, count) = arguments.text.split_once(' ').ok_or("write `ignore ID COUNT`")?;
    let breakpoint = session.breakpoint_called(id)?;
    breakpoint.skips = count.trim().parse().map_err(|_| format!("`{count}` is not a count"))?;
    let id = breakpoint.id;
    session.describe_breakpoints(&[id])
}

pub fn delete(session: &mut Session, arguments: Arguments) -> Answer {
    let ids = session.breakpoints_called(arguments.text)?;
    let removed = session.breakpoints.all.extract_if(.., |it| ids.contains(&it.id));
    Ok(Reply::Text(lines(removed.map(|it| format!("{} deleted", it.title())))))
}

pub fn switch(session: &mut Session, arguments: Arguments, enabled: bool) -> Answer {
    let ids = session.breakpoints_called(arguments.text)?;
    let named = session.breakpoints.all.iter_mut().filter(|it| ids.contains(&it.id));
    named.for_each(|breakpoint| breakpoint.enabled = enabled);
    session.describe_breakpoints(&ids)
}

pub fn checks(session: &mut Session, arguments: Arguments) -> Answer {
    let checks = session.timeline.checking.checks();
    if arguments.text.is_empty() {
        return Ok(Reply::Text(lines(Check::ALL.map(|check| {
            let state = if checks.contains(check) { "on" } else { "off" };
            format!("{:<14} {state:<4} {}", check.name(), check.summary())
        }))));
    }
    let (checks, now) = (checks.changed_by(arguments.text)?, session.timeline.now());
    session.note_departure();
    session.timeline.check_afresh(&session.target, checks);
    session.travel(now);
    Ok(Reply::Moved)
}
