//! The command language: its table, finding a command by name, help and completion.

mod changing;
mod examining;
mod inspecting;
mod moving;
mod stopping;

use super::Direction::{Backward, Forward};
use super::breakpoints::Accesses;
use super::expression::is_name_character;
use super::{Goal, Register, Session};
use crate::check::Check;
use crate::source::nearest;
use moving::go;

/// What a command leaves for the front end to do.
#[derive(Debug, PartialEq, Eq)]
pub enum Reply {
    Text(String),
    /// Text about the code at this address.
    Code(String, u32),
    /// Text about the memory at this address.
    Memory(String, u32),
    /// Text about the list that starts at this address.
    List(String, u32),
    /// Work until the session stops, and show its outcome.
    Moved,
    Quit,
}

type Answer = Result<Reply, String>;

/// What follows a command's name: `x/4w list` has the format `4w` and the text `list`.
#[derive(Clone, Copy)]
struct Arguments<'a> {
    format: &'a str,
    text: &'a str,
}

pub struct Command {
    pub name: &'static str,
    pub short: &'static str,
    pub arguments: &'static str,
    pub summary: &'static str,
    run: fn(&mut Session, Arguments) -> Answer,
}

const fn command(
    [name, short, arguments, summary]: [&'static str; 4],
    run: fn(&mut Session, Arguments) -> Answer,
) -> Command {
    Command { name, short, arguments, summary, run }
}

#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    command(["step", "s", " [N]", "run one source line"], |s, a| go(s, a, Goal::Line, Forward)),
    command(["stepi", "i", " [N]", "run one instruction"], |s, a| go(s, a, Goal::Instruction, Forward)),
    command(["next", "n", " [N]", "run one line, and any call in it"], |s, a| go(s, a, Goal::Over, Forward)),
    command(["finish", "f", "", "run until this routine returns"], |s, a| go(s, a, Goal::Out, Forward)),
    command(["continue", "c", "", "run to a breakpoint or the end"], |s, a| go(s, a, Goal::Breakpoint, Forward)),
    command(["next-call", "h", " [N]", "run to the next allocator call"], |s, a| go(s, a, Goal::AllocatorCall, Forward)),
    command(["until", "u", " PLACE", "run to a line or a label"], moving::until),
    command(["reverse-step", "S", " [N]", "go back one source line"], |s, a| go(s, a, Goal::Line, Backward)),
    command(["reverse-stepi", "I", " [N]", "go back one instruction"], |s, a| go(s, a, Goal::Instruction, Backward)),
    command(["reverse-next", "N", " [N]", "go back one line, over any call"], |s, a| go(s, a, Goal::Over, Backward)),
    command(["reverse-finish", "F", "", "go back to where this was called"], |s, a| go(s, a, Goal::Out, Backward)),
    command(["reverse-continue", "C", "", "go back to a breakpoint or the start"], |s, a| go(s, a, Goal::Breakpoint, Backward)),
    command(["reverse-next-call", "H", " [N]", "go back to the last allocator call"], |s, a| go(s, a, Goal::AllocatorCall, Backward)),
    command(["who", "", " ADDRESS|$REG", "go back to what last wrote it"], moving::who),
    command(["run", "r", "", "restart, and continue"], moving::run),
    command(["restart", "", "", "start the run afresh"], moving::restart),
    command(["reload", "", "", "read the files again, keeping breakpoints"], moving::reload),
    command(["break", "b", " [PLACE] [if EXPR]", "stop at a line or a label"], |s, a| stopping::set_break(s, a, false)),
    command(["tbreak", "tb", " [PLACE] [if EXPR]", "stop there once"], |s, a| stopping::set_break(s, a, true)),
    command(["watch", "w", " WHAT[, BYTES] [if EXPR]", "stop when it is written"], |s, a| stopping::watch(s, a, Accesses::Writes)),
    command(["rwatch", "", " WHAT[, BYTES] [if EXPR]", "stop when it is read"], |s, a| stopping::watch(s, a, Accesses::Reads)),
    command(["awatch", "", " WHAT[, BYTES] [if EXPR]", "stop when it is read or written"], |s, a| stopping::watch(s, a, Accesses::Both)),
    command(["condition", "", " ID [EXPR]", "change a breakpoint's condition"], stopping::condition),
    command(["ignore", "", " ID COUNT", "skip a breakpoint's next hits"], stopping::ignore),
    command(["delete", "d", " [ID...]", "remove breakpoints"], stopping::delete),
    command(["disable", "", " [ID...]", "turn breakpoints off"], |s, a| stopping::switch(s, a, false)),
    command(["enable", "", " [ID...]", "turn breakpoints on"], |s, a| stopping::switch(s, a, true)),
    command(["checks", "", " [NAME,no-NAME|none|all]", "show or switch the run-time checks"], stopping::checks),
    command(["print", "p", "[/F] EXPR", "show a value; F is x d u t c f s"], examining::print),
    command(["x", "", "[/NFU] ADDRESS", "show N units of memory; U is b h w g"], examining::examine),
    command(["set", "", "[/U] WHAT = EXPR", "change a register or memory"], changing::set),
    command(["backtrace", "bt", "", "show the calls in progress"], inspecting::backtrace),
    command(["info", "", " TOPIC", "show registers, float, breakpoints, frame"], inspecting::info),
    command(["list", "l", " [PLACE]", "show source lines"], inspecting::list),
    command(["disassemble", "disas", " [PLACE]", "show machine instructions"], inspecting::disassemble),
    command(["heap", "", "", "show the heap's blocks and lists"], inspecting::heap),
    command(["follow", "", " [ADDRESS [OFFSET]]", "show any linked list; alone, the heap again"], changing::follow),
    command(["input", "", " [TEXT]", "give the program a line of input"], changing::input),
    command(["eof", "", "", "end the program's input"], changing::end_input),
    command(["help", "?", " [COMMAND]", "list the commands"], help),
    command(["quit", "q", "", "leave the debugger"], |_, _| Ok(Reply::Quit)),
];

/// Other names that gdb's users type.
const SYNONYMS: &[(&str, &str)] = &[
    ("si", "i"),
    ("rs", "S"),
    ("rsi", "I"),
    ("rn", "N"),
    ("rf", "F"),
    ("rc", "C"),
    ("nc", "h"),
    ("rnc", "H"),
    ("where", "bt"),
    ("advance", "u"),
    ("start", "restart"),
    ("exit", "q"),
];

const LEGEND: &str = "
PLACE is LINE, FILE:LINE, a label or *ADDRESS. WHAT is $REG or an address.
EXPR has numbers, 'c', registers, labels and C's operators. [a] and *a are
the word at address a, and 8($sp) is an address, as in an instruction.";

impl Command {
    pub fn is_called(&self, name: &str) -> bool {
        !name.is_empty() && (self.name == name || self.short == name)
    }

    pub fn usage(&self) -> String {
        format!("{}{}", self.name, self.arguments)
    }

    fn help(&self) -> String {
        format!("{:<31} {:<5} {}", self.usage(), self.short, self.summary)
    }
}

/// The command with this name, short name or unique beginning.
fn find(name: &str) -> Result<&'static Command, String> {
    let name = SYNONYMS.iter().find(|pair| pair.0 == name).map_or(name, |pair| pair.1);
    if let Some(command) = COMMANDS.iter().find(|it| it.is_called(name)) {
        return Ok(command);
    }
    let begun: Vec<_> = COMMANDS.iter().filter(|it| it.name.starts_with(name)).collect();
    match (&begun[..], nearest(name, COMMANDS.iter().map(|command| command.name))) {
        ([only], _) => Ok(only),
        ([], Some(near)) => Err(format!("there is no command `{name}`; did you mean `{near}`?")),
        ([], None) => Err(format!("there is no command `{name}`; `help` lists them")),
        (several, _) => {
            let names: Vec<_> = several.iter().map(|command| command.name).collect();
            Err(format!("`{name}` could be {}", names.join(", ")))
        }
    }
}

fn help(_: &mut Session, arguments: Arguments) -> Answer {
    let lines = match arguments.text {
        "" => COMMANDS.iter().map(Command::help).collect(),
        name => vec![find(name)?.help()],
    };
    Ok(Reply::Text(format!("{}\n{LEGEND}", lines.join("\n"))))
}

fn lines(lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().map(|line| line.trim_end().to_owned()).collect::<Vec<_>>().join("\n")
}

impl Session {
    /// Carries out one line. A blank line or a comment does nothing.
    pub fn execute(&mut self, line: &str) -> Result<Reply, String> {
        let line = line.trim_start().trim_end_matches(['\r', '\n']);
        if line.trim().is_empty() || line.starts_with('#') {
            return Ok(Reply::Text(String::new()));
        }
        let end = line.char_indices().skip(1).find(|&(_, c)| !c.is_alphanumeric() && c != '-');
        let (name, rest) = line.split_at(end.map_or(line.len(), |(at, _)| at));
        // `i` is the key for one instruction, and also begins gdb's `i r`.
        let is_info = name == "i" && rest.trim_start().starts_with(char::is_alphabetic);
        let command = find(if is_info { "info" } else { name })?;
        if command.name == "input" {
            let text = rest.strip_prefix(' ').unwrap_or(rest);
            return (command.run)(self, Arguments { format: "", text });
        }
        let comment = rest.match_indices('#').find(|(at, _)| !rest[..*at].ends_with('\''));
        let rest = rest[..comment.map_or(rest.len(), |(at, _)| at)].trim();
        let (format, text) =
            match rest.strip_prefix('/').filter(|_| command.arguments.contains('/')) {
                Some(rest) => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
                None => ("", rest),
            };
        let needs_text = command.arguments.split(' ').nth(1).is_some_and(|it| !it.starts_with('['));
        if text.is_empty() && needs_text || !text.is_empty() && command.arguments.is_empty() {
            return Err(format!("write `{}`", command.usage()));
        }
        self.interrupt();
        (command.run)(self, Arguments { format, text: text.trim() })
    }

    /// Where the last word of `line` starts, and the sorted words that it could become.
    pub fn completions(&self, line: &str) -> (usize, Vec<String>) {
        let first = line.trim_start().split_once([' ', '/']).map(|(name, _)| name);
        let is_part =
            |c| is_name_character(c) || c == '-' && matches!(first, None | Some("help" | "checks"));
        let start = line.trim_end_matches(is_part).len();
        let symbols = self.program().symbols.iter().map(|symbol| symbol.name.clone());
        let mut words: Vec<String> = match first.map(|name| find(name).map(|it| it.name)) {
            None | Some(Ok("help")) => COMMANDS.iter().map(|it| it.name.to_owned()).collect(),
            Some(Ok("checks")) => {
                let names = Check::ALL.iter().map(|check| check.name());
                names.flat_map(|name| [name.to_owned(), format!("no-{name}")]).collect()
            }
            Some(Ok("info")) => inspecting::TOPICS.map(str::to_owned).to_vec(),
            _ if line[start..].starts_with('$') => {
                symbols.chain(Register::all().map(|register| register.to_string())).collect()
            }
            _ => symbols.collect(),
        };
        words.retain(|word| word.starts_with(&line[start..]));
        words.sort_unstable();
        words.dedup();
        (start, words)
    }
}
