//! Runs every command that a page prints, and draws every figure.
//!
//! `MIPSKIT_BLESS=1 cargo test --test course pages` rewrites the outputs and the figures.

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use regex::{Captures, Regex};

use crate::common::{self, Scratch};
use crate::{started, unit_folder};

const SHELL_PROMPT: &str = "$ ";
const DEBUGGER_PROMPT: &str = "(mipskit) ";
/// A line that stands for the rest of one command's output.
const ELLIPSIS: &str = "...";
const USAGE_ERROR: i32 = 2;

pub fn check_unit(name: &str) {
    let scratch = started(name, &[]);
    for page in ["lesson.md", "handout.md"] {
        check_page(&unit_folder(name).join(page), scratch.path());
    }
}

#[test]
fn the_guide() {
    check_page(&common::root().join("course/guide.md"), Scratch::default().path());
}

fn check_page(path: &Path, folder: &Path) {
    let page = read(path);
    let mut shell = Shell { folder: folder.to_owned() };
    for figure in Regex::new(r#"\]\((figures/\S+) "([^"]+)"\)"#).unwrap().captures_iter(&page) {
        let (picture, command) = (path.with_file_name(&figure[1]), &figure[2]);
        shell.run(&format!("{command} --svg drawn.svg"), "");
        expect_file(&picture, &read(&shell.folder.join("drawn.svg")));
        let as_text = common::mipskit(&command.split(' ').skip(1).collect::<Vec<_>>()).stdout;
        expect_file(&picture.with_extension("txt"), &as_text);
    }

    let transcripts = Regex::new("(?ms)^```console\n(.*?)^```$").unwrap();
    let replayed = transcripts.replace_all(&page, |block: &Captures| {
        format!("```console\n{}```", shell.replay(&block[1]))
    });
    expect_file(path, &replayed);

    // A command in the prose shows no output, but must be accepted. NAME and FILE are blanks.
    let prose = transcripts.replace_all(&page, "");
    for command in Regex::new(r"`(mipskit [a-z]+ [^`]+)`").unwrap().captures_iter(&prose) {
        if !["NAME", "FILE"].iter().any(|blank| command[1].contains(blank)) {
            shell.run(&command[1], "");
        }
    }
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_default().replace("\r\n", "\n")
}

fn expect_file(path: &Path, actual: &str) {
    let expected = read(path);
    if expected != actual && std::env::var_os("MIPSKIT_BLESS").is_some() {
        return fs::write(path, actual).unwrap();
    }
    assert!(
        expected == actual,
        "{} is out of date. Run with MIPSKIT_BLESS=1, then check the prose around each change.\n{}",
        path.display(),
        similar::TextDiff::from_lines(expected.as_str(), actual).unified_diff()
    );
}

struct Shell {
    folder: PathBuf,
}

impl Shell {
    /// The transcript as it would be today.
    fn replay(&mut self, transcript: &str) -> String {
        let mut replayed = String::new();
        for session in split_at_prompts(transcript, SHELL_PROMPT) {
            let typed = session.iter().filter_map(|line| line.strip_prefix(DEBUGGER_PROMPT));
            let input: String = typed.map(|line| format!("{line}\n")).collect();
            let output = self.run(&session[0][SHELL_PROMPT.len()..], &input);
            let (printed, actual) = (session.join("\n"), format!("{}\n{output}", session[0]));
            let printed = split_at_prompts(&printed, DEBUGGER_PROMPT);
            let actual = split_at_prompts(actual.trim_end(), DEBUGGER_PROMPT);
            assert_eq!(printed.len(), actual.len(), "{output}");
            for (printed, actual) in printed.iter().zip(actual) {
                replayed.extend(abridged(printed, actual).iter().map(|line| format!("{line}\n")));
            }
        }
        replayed
    }

    /// What the command writes, to both streams, as a terminal would show it.
    fn run(&mut self, line: &str, input: &str) -> String {
        let word = Regex::new(r#""([^"]*)"|'([^']*)'|(\S+)"#).unwrap();
        let words: Vec<&str> = word.captures_iter(line).map(|it| it.extract::<1>().1[0]).collect();
        if let ["cd", folder] = words[..] {
            self.folder.push(folder);
            return String::new();
        }
        assert_eq!(words[0], "mipskit", "a page may run only mipskit and cd");
        let (mut reader, writer) = std::io::pipe().unwrap();
        let mut child = common::command()
            .current_dir(&self.folder)
            .args(&words[1..])
            .stdin(Stdio::piped())
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let mut output = String::new();
        reader.read_to_string(&mut output).unwrap();
        let status = child.wait().unwrap().code();
        assert!(status != Some(USAGE_ERROR) && !output.contains("panicked"), "{line}\n{output}");
        output.replace(std::path::MAIN_SEPARATOR, "/")
    }
}

fn split_at_prompts<'a>(text: &'a str, prompt: &str) -> Vec<Vec<&'a str>> {
    let lines: Vec<&str> = text.lines().map(str::trim_end).collect();
    lines.chunk_by(|_, next| !next.starts_with(prompt)).map(<[_]>::to_vec).collect()
}

/// `actual`, with as many lines before and after an ellipsis as `printed` has.
fn abridged<'a>(printed: &[&str], mut actual: Vec<&'a str>) -> Vec<&'a str> {
    while actual.last() == Some(&"") {
        actual.pop();
    }
    if let Some(before) = printed.iter().position(|line| *line == ELLIPSIS)
        && printed.len() < actual.len()
    {
        let after = printed.len() - before - 1;
        actual.splice(before..actual.len() - after, [ELLIPSIS]);
    }
    actual
}
