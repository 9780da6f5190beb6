//! Seeded mutation fuzzing for the parsers' unit tests.
//!
//! A test makes a fixed number of tries. `MIPSKIT_FUZZ_SECONDS` makes it go on for that long.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use oorandom::Rand32;

const QUICK_TRIES: u64 = 400;
const LONGEST_INPUT: usize = 16 << 10;
const AWKWARD: &[&str] = &[
    "0",
    "-1",
    "1",
    "32768",
    "65536",
    "2147483647",
    "-2147483648",
    "4294967295",
    "4294967296",
    "0x",
    "99999999999999999999999",
    "1e999",
    "(",
    ")",
    "\"",
    "'",
    "\\",
    ",",
    ":",
    "\n",
    " ",
    "\0",
    "\u{a0}",
    "é",
    "漢",
    "\u{201c}",
    "\x1b",
    "%",
    "$",
    "#",
    "=",
    "[",
    "]",
    "/0",
    "*",
];

/// Calls `target` with mutations of `samples`. If it panics, so does this, with the smallest
/// input found that still does.
pub fn run(samples: &[&[u8]], target: impl Fn(&[u8])) {
    let seconds = std::env::var("MIPSKIT_FUZZ_SECONDS").ok().and_then(|text| text.parse().ok());
    let (start, long) = (Instant::now(), Duration::from_secs(seconds.unwrap_or(0)));
    let fails = |input: &[u8]| catch_unwind(AssertUnwindSafe(|| target(input))).is_err();
    let mut tries = 0;
    let mut slowest = (Duration::ZERO, 0);
    while tries < QUICK_TRIES || start.elapsed() < long {
        let input = mutant(samples, &mut Rand32::new(tries));
        let began = Instant::now();
        if fails(&input) {
            panic!("try {tries} fails on \"{}\"", shrink(input, fails).escape_ascii());
        }
        slowest = slowest.max((began.elapsed(), tries));
        tries += 1;
    }
    println!("{tries} tries; the slowest, number {}, took {:?}", slowest.1, slowest.0);
}

fn mutant(samples: &[&[u8]], random: &mut Rand32) -> Vec<u8> {
    let mut below = |bound: usize| random.rand_range(0..bound.max(1) as u32) as usize;
    let mut input = samples[below(samples.len())].to_vec();
    for _ in 0..1 << below(4) {
        let start = below(input.len() + 1);
        let longest = 1 << below(6);
        let end = (start + below(longest + 1)).min(input.len());
        let other = samples[below(samples.len())];
        let from = below(other.len());
        let replacement = match below(6) {
            0 => Vec::new(),
            1 => (start..end).map(|_| below(256) as u8).collect(),
            2 => input[start..end].repeat(2 << below(6)),
            3 => other[from..other.len().min(from + below(60))].to_vec(),
            4 => input[start..end].iter().map(|byte| byte ^ (1 << below(8))).collect(),
            _ => AWKWARD[below(AWKWARD.len())].into(),
        };
        input.splice(start..end, replacement);
    }
    input.truncate(LONGEST_INPUT.max(samples.iter().map(|sample| sample.len()).max().unwrap_or(0)));
    input
}

fn shrink(mut input: Vec<u8>, fails: impl Fn(&[u8]) -> bool) -> Vec<u8> {
    let mut chunk = input.len() / 2;
    while chunk > 0 {
        let mut start = 0;
        while start + chunk <= input.len() {
            let shorter = [&input[..start], &input[start + chunk..]].concat();
            if fails(&shorter) {
                input = shorter;
            } else {
                start += chunk;
            }
        }
        chunk /= 2;
    }
    input
}
