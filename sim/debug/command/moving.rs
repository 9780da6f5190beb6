//! The commands that move through the run, or start it again.

use super::{Answer, Arguments, Reply};
use crate::debug::{Direction, Goal, Location, Register, Session};

pub fn go(session: &mut Session, arguments: Arguments, goal: Goal, direction: Direction) -> Answer {
    let count = match arguments.text {
        "" => Some(1),
        text => text.parse().ok().filter(|&count| count > 0),
    };
    let count = count.ok_or_else(|| format!("`{}` is not a count from 1", arguments.text))?;
    session.begin(goal, direction, count).map(|()| Reply::Moved)
}

pub fn until(session: &mut Session, arguments: Arguments) -> Answer {
    let (_, addresses) = session.place(arguments.text)?;
    session.begin(Goal::Reach(addresses), Direction::Forward, 1).map(|()| Reply::Moved)
}

pub fn who(session: &mut Session, arguments: Arguments) -> Answer {
    let location = session.parse(arguments.text)?.location(session.machine())?;
    if location == Location::Register(Register::Pc) {
        return Err("every instruction changes $pc; `reverse-stepi` goes to the last".to_owned());
    }
    session.begin(Goal::LastWrite(location), Direction::Backward, 1).map(|()| Reply::Moved)
}

/// As in gdb, it stops at a breakpoint on the very first line.
pub fn run(session: &mut Session, _: Arguments) -> Answer {
    session.restart();
    let machine = session.machine();
    let here =
        session.breakpoints.enabled().find(|it| it.is_at(machine.cpu.pc) && it.holds(machine));
    match here.map(|breakpoint| breakpoint.id).and_then(|id| session.breakpoints.hit(id)) {
        Some(breakpoint) => session.outcome.headline = breakpoint.title(),
        None => session.begin(Goal::Breakpoint, Direction::Forward, 1)?,
    }
    Ok(Reply::Moved)
}

pub fn restart(session: &mut Session, _: Arguments) -> Answer {
    session.restart();
    Ok(Reply::Moved)
}

pub fn reload(session: &mut Session, _: Arguments) -> Answer {
    session.reload();
    Ok(Reply::Moved)
}
