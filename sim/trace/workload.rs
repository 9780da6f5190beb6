//! Seeded workloads, and the `NAME:seed=7,ops=5000` text that names one.

use std::str::FromStr;

use super::Trace;
use super::patterns::{self, Builder};
use crate::source::{nearest, shipped};

const MAX_OPS: u32 = 10_000_000;
const OPTIONS: [&str; 5] = ["seed", "ops", "min", "max", "live"];

/// A way of using memory.
#[derive(Debug)]
pub struct Pattern {
    pub name: &'static str,
    pub summary: &'static str,
    largest: u32,
    play: fn(&mut Builder),
}

pub static PATTERNS: [Pattern; 6] = [
    Pattern {
        name: "random",
        summary: "random sizes, freed or resized in random order",
        largest: 2048,
        play: patterns::random,
    },
    Pattern {
        name: "phases",
        summary: "batches of similar sizes; a few of each batch outlive the next",
        largest: 2048,
        play: patterns::phases,
    },
    Pattern {
        name: "coalescing",
        summary: "neighbours are freed, then their sum is requested",
        largest: 32768,
        play: patterns::coalescing,
    },
    Pattern {
        name: "alternating",
        summary: "small and large in turn; the large are replaced by slightly larger",
        largest: 1024,
        play: patterns::alternating,
    },
    Pattern {
        name: "realloc",
        summary: "a buffer grows in steps among short-lived small blocks",
        largest: 32768,
        play: patterns::realloc,
    },
    Pattern {
        name: "compiler",
        summary: "lasting names, and trees and tables that die with their function",
        largest: 8192,
        play: patterns::compiler,
    },
];

/// The same workload gives the same trace in every release, since specs depend on it.
#[derive(Clone, Copy, Debug)]
pub struct Workload {
    pub pattern: &'static Pattern,
    pub seed: u32,
    pub ops: u32,
    /// Every request lies in `min..=max` bytes.
    pub min: u32,
    pub max: u32,
    /// About how many blocks the pattern keeps at a time.
    pub live: u32,
}

impl Workload {
    /// Exactly `ops` operations, which free all that they allocate.
    pub fn generate(&self, name: &str) -> Trace {
        let mut builder = Builder::new(*self);
        while builder.has_room() {
            (self.pattern.play)(&mut builder);
        }
        Trace { name: name.to_owned(), ops: builder.finish() }
    }

    fn set(&mut self, option: &str) -> Result<(), String> {
        let (key, value) = option.split_once('=').unwrap_or((option, ""));
        let key = key.trim();
        let (field, range) = match key {
            "seed" => (&mut self.seed, 0..=u32::MAX),
            "ops" => (&mut self.ops, 1..=MAX_OPS),
            "min" => (&mut self.min, 1..=1 << 30),
            "max" => (&mut self.max, 1..=1 << 30),
            "live" => (&mut self.live, 1..=MAX_OPS),
            _ => return Err(unknown("workload option", key, &OPTIONS)),
        };
        let number = value.trim().parse().ok().filter(|number| range.contains(number));
        *field = number.ok_or_else(|| {
            format!("write `{key}=N`, with N from {} to {}", range.start(), range.end())
        })?;
        Ok(())
    }
}

impl FromStr for Workload {
    type Err = String;

    fn from_str(text: &str) -> Result<Workload, String> {
        let (name, options) = text.split_once(':').unwrap_or((text, ""));
        let pattern = PATTERNS.iter().find(|pattern| pattern.name == name).ok_or_else(|| {
            unknown("workload", name, &PATTERNS.each_ref().map(|pattern| pattern.name))
        })?;
        let mut workload = Workload { pattern, seed: 1, ops: 2000, min: 1, max: 0, live: 400 };
        for option in options.split(',').filter(|option| !option.trim().is_empty()) {
            workload.set(option)?;
        }
        if workload.max == 0 {
            workload.max = pattern.largest.max(workload.min);
        }
        if workload.min > workload.max {
            return Err(format!("`min={}` is above `max={}`", workload.min, workload.max));
        }
        Ok(workload)
    }
}

fn unknown(what: &str, name: &str, known: &[&'static str]) -> String {
    match nearest(name, known.iter().copied()) {
        Some(near) => format!("there is no {what} `{name}`; did you mean `{near}`?"),
        None => format!("there is no {what} `{name}`; choose from {}", known.join(", ")),
    }
}

impl Trace {
    /// The trace that `@text` names: a shipped file, or a workload with options.
    pub fn builtin(text: &str) -> Result<Trace, String> {
        let name = format!("@{text}");
        let stem = text.strip_suffix(".rep").unwrap_or(text);
        match shipped::file(&format!("traces/{stem}.rep")) {
            Some(bytes) => Trace::parse(&name, bytes),
            None => match text.parse::<Workload>() {
                Ok(workload) => Ok(workload.generate(&name)),
                Err(cause) => Err(format!("{name}: {cause}")),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::Op;

    fn generate(text: &str) -> Trace {
        text.parse::<Workload>().unwrap().generate("")
    }

    #[test]
    fn the_shipped_traces_are_the_default_workloads() {
        assert_eq!(shipped::names("traces").len(), PATTERNS.len());
        for pattern in &PATTERNS {
            let shipped = Trace::builtin(pattern.name).unwrap();
            assert!(shipped.ops == generate(pattern.name).ops, "{} has changed", pattern.name);
        }
    }

    #[test]
    fn workloads_are_valid_balanced_and_within_their_options() {
        for pattern in &PATTERNS {
            for (ops, min, max, live) in
                [(1, 1, 1, 1), (3, 5, 9, 2), (501, 20, 104, 7), (900, 1, 1 << 30, 5000)]
            {
                let text = format!("{}:ops={ops},min={min},max={max},live={live}", pattern.name);
                let trace = generate(&text);
                assert_eq!(Trace::parse("", trace.to_rep().as_bytes()).as_ref(), Ok(&trace));
                assert_eq!(trace.ops.len(), ops, "{text}");
                let mut sizes = trace.ops.iter().filter_map(|op| op.bytes());
                assert!(sizes.all(|bytes| (min..=max).contains(&bytes)), "{text}");
                let news = trace.ops.iter().filter(|op| matches!(op, Op::New { .. }));
                let deletes = trace.ops.iter().filter(|op| matches!(op, Op::Delete { .. }));
                assert_eq!(news.count(), deletes.count(), "{text}");
            }
            assert_ne!(generate(&format!("{}:seed=2", pattern.name)), generate(pattern.name));
        }
    }

    #[test]
    fn a_bad_workload_is_explained() {
        for (text, expected) in [
            ("randon", "did you mean `random`?"),
            ("random:sead=1", "did you mean `seed`?"),
            ("random:ops=0", "write `ops=N`, with N from 1 to 10000000"),
            ("random:min=9,max=8", "`min=9` is above `max=8`"),
        ] {
            let error = Trace::builtin(text).unwrap_err();
            assert!(error.ends_with(expected), "{error}");
        }
    }

    #[test]
    fn fuzz_workload_names() {
        let samples: [&[u8]; 2] = [b"phases:seed=3,min=8,max=99,live=5", b"realloc:ops=10,max=7"];
        crate::fuzz::run(&samples, |input| {
            if let Ok(workload) = String::from_utf8_lossy(input).parse::<Workload>() {
                Workload { ops: workload.ops.min(300), ..workload }.generate("");
            }
        });
    }
}
