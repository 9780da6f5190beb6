//! No program may make the checks panic, and a checkpoint must replay to the same findings.

use std::sync::Arc;

use super::{Checker, Checks, Stats, explain_loop};
use crate::heap::Description;
use crate::machine::{BufferHost, Config, Machine, Stop};
use crate::source::{Diagnostic, Input, NoIncludes};
use crate::{asm, fuzz};

const MEMORY: u32 = 1 << 20;
const STEPS: u64 = 3000;

fn case_files() -> Vec<Vec<u8>> {
    let folders = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/checks"));
    let folders = folders.unwrap().flatten().filter_map(|folder| folder.path().read_dir().ok());
    let mut paths: Vec<_> = folders.flatten().flatten().map(|file| file.path()).collect();
    paths.sort();
    paths.iter().map(|path| std::fs::read(path).unwrap()).collect()
}

fn load(source: &[u8]) -> Option<(Machine, Option<Arc<Description>>)> {
    let options = asm::Options { allow_undefined: true, data_limit: MEMORY, ..Default::default() };
    let assembly = asm::assemble(&[Input::new("test.s", source)], &NoIncludes, &options);
    let program = (!assembly.failed()).then_some(assembly.program)?;
    let description = Description::read(&program).unwrap_or_default().map(Arc::new);
    let config = Config { memory_limit: MEMORY, stack_limit: 1 << 16, ..Config::default() };
    Some((Machine::new(Arc::new(program), &config).ok()?, description))
}

/// Runs up to step `until`, past any findings.
fn findings(machine: &mut Machine, checker: &mut Checker, until: u64) -> Vec<(u64, Diagnostic)> {
    let mut host = BufferHost::default();
    while machine.run(&mut host, checker, until - machine.steps) == Stop::Paused {}
    checker.take_findings().into_iter().map(|it| (it.step, it.diagnostic)).collect()
}

#[test]
fn a_clone_replays_to_the_same_findings() {
    let mut compared = 0;
    for (mut machine, description) in case_files().iter().filter_map(|source| load(source)) {
        let mut checker = Checker::new(&machine, Checks::ALL, description);
        findings(&mut machine, &mut checker, 12);
        let (mut earlier, mut checkpoint) = (machine.clone(), checker.clone());
        let first_time = findings(&mut machine, &mut checker, STEPS);
        assert_eq!(findings(&mut earlier, &mut checkpoint, STEPS), first_time);
        compared += first_time.len();
    }
    assert!(compared > 50, "only {compared} findings");
}

#[test]
fn fuzz_checked_programs() {
    let samples = case_files();
    fuzz::run(&samples.iter().map(Vec::as_slice).collect::<Vec<_>>(), |source| {
        let Some((mut machine, description)) = load(source) else { return };
        let checker = Checker::new(&machine, Checks::ALL, description.clone());
        let mut watchers = (checker, Stats::new(&machine, description));
        let (mut host, mut stop) = (BufferHost::new(b"some input\n"), Stop::Paused);
        while stop == Stop::Paused {
            stop = machine.run(&mut host, &mut watchers, STEPS - machine.steps);
        }
        let (mut checker, stats) = watchers;
        checker.finish(&machine);
        let found = checker.take_findings().into_iter().map(|finding| finding.diagnostic);
        let limit = (stop == Stop::OutOfSteps).then(|| Diagnostic::error("limit", "limit"));
        for diagnostic in found.chain(limit.map(|limit| explain_loop(&machine, limit))) {
            assert!(!diagnostic.render(&machine.program.sources, false).contains('\x1b'));
        }
        assert!(!stats.summary(&machine).text().contains('\x1b'));
    });
}

#[test]
fn fuzz_check_names() {
    fuzz::run(&[b"heap,no-leaks", b"all, strict-calls,none,default"], |text| {
        assert_ne!(String::from_utf8_lossy(text).parse::<Checks>(), Err(String::new()));
    });
}
