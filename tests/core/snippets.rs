//! Seeded random programs. Each snippet sets some registers, runs one instruction, and appends
//! what it could have changed to a buffer that the program writes out at its end.

use oorandom::Rand32;

const EDGES: [i32; 20] = [
    0,
    1,
    -1,
    2,
    31,
    32,
    255,
    256,
    32766,
    32767,
    32768,
    -32767,
    -32768,
    -32769,
    65535,
    65536,
    0x7fff_0000,
    0x1234_8000,
    i32::MAX,
    i32::MIN,
];
const FLOATS: [f64; 14] =
    [0.0, -0.0, 1.0, -1.0, 0.5, 1.5, 2.5, -2.5, -0.4, 0.1, 3e9, -3e9, 1e30, 16777217.0];
/// Few, so that operands are often the same register.
const REGISTERS: [&str; 4] = ["$t0", "$t1", "$t2", "$zero"];
pub const WORDS_PER_SNIPPET: usize = 17;

/// A row is mnemonics and their operands, in which these stand for a random
/// - `d` `r` `n`: register to write, any register, register that is not `$zero`;
/// - `p`: register whose value can be negated;
/// - `w` `s` `u` `k` `z` `c`: 32-bit, signed, unsigned, shift, non-zero constant, one below 8;
/// - `f` `F`: floating-point register, even one; `x`: floating-point constant; `C`: flag;
/// - `1` `2` `4` `8`: address with that alignment; `L`: label further on.
///
/// Anything else stands for itself.
pub type Row = (&'static str, &'static str);

pub struct Generator(pub Rand32);

impl Generator {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.rand_range(0..choices.len() as u32) as usize]
    }

    fn word(&mut self) -> i32 {
        let (any, edge) = (self.0.rand_i32(), self.pick(&EDGES));
        self.pick(&[any, any >> 24, edge, edge])
    }

    /// Some way to write an address in `cells`, and the code that sets up its base register.
    fn address(&mut self, alignment: i32, base: &str) -> (String, String) {
        let place = self.0.rand_range(0..(8 / alignment) as u32) as i32 * alignment;
        let offset = self.pick(&[0, 4, -4, 32760, -32768, -32772, 65536, 0x12_3450]);
        match self.0.rand_range(0..4) {
            0 => (String::new(), format!("cells+{place}")),
            1 => (format!("li {base}, {place}\n"), format!("cells({base})")),
            2 => (format!("la {base}, cells+{place}\n"), format!("({base})")),
            _ => (
                format!("la {base}, cells+{place}\nli $t4, {offset}\nsubu {base}, {base}, $t4\n"),
                format!("{offset}({base})"),
            ),
        }
    }

    fn operand(&mut self, pattern: &str, serial: usize, set_up: &mut String) -> String {
        match pattern {
            "d" | "r" => self.pick(&REGISTERS).to_owned(),
            "n" => self.pick(&REGISTERS[..3]).to_owned(),
            "p" => {
                *set_up += &format!("li $t2, {}\n", self.word().max(-i32::MAX));
                "$t2".to_owned()
            }
            "w" => self.word().to_string(),
            "z" => (self.word() | 2).to_string(),
            "s" => (self.word() as i16).to_string(),
            "u" => (self.word() as u16).to_string(),
            "k" => (self.word() & 31).to_string(),
            "c" => (self.word() & 7).to_string(),
            "C" => format!("$fcc{}", self.word() & 7),
            "f" => self.pick(&["$f4", "$f6"]).to_owned(),
            "F" => self.pick(&["$f0", "$f2"]).to_owned(),
            "x" => format!("{:.3}", self.pick(&FLOATS)),
            "L" => format!("over{serial}"),
            "1" | "2" | "4" | "8" | "1!" | "4!" => {
                // With `!` the base is never the register loaded, which the oracle gets wrong.
                let base = if pattern.ends_with('!') { "$t5" } else { self.pick(&["$t0", "$t5"]) };
                let (code, address) = self.address(pattern[..1].parse().unwrap(), base);
                *set_up += &code;
                address
            }
            literal => literal.trim_start_matches('=').to_owned(),
        }
    }

    fn snippet(&mut self, mnemonic: &str, patterns: &str, serial: usize) -> String {
        let mut code = String::new();
        for (index, target) in
            ["hi", "lo", "cells", "cells+4", "cells+8", "cells+12"].iter().enumerate()
        {
            code += &format!("li $t3, {}\n", self.word());
            code += &if index < 2 {
                format!("mt{target} $t3\n")
            } else {
                format!("sw $t3, {target}\n")
            };
        }
        for register in [0, 2] {
            let (double, single) =
                (self.pick(&FLOATS).to_bits(), (self.pick(&FLOATS) as f32).to_bits());
            for (offset, bits) in [(0, double as u32), (1, (double >> 32) as u32), (4, single)] {
                code += &format!("li $t3, {}\nmtc1 $t3, $f{}\n", bits as i32, register + offset);
            }
        }
        let same = self.word();
        for register in ["$t0", "$t1", "$t2", "$t3"] {
            let own = self.word();
            code += &format!("li {register}, {}\n", self.pick(&[own, own, same]));
        }
        let operands: Vec<_> = patterns
            .split_whitespace()
            .map(|pattern| self.operand(pattern, serial, &mut code))
            .collect();
        format!(
            "{code}li $v1, 0\n{mnemonic} {}\nnop\nori $v1, $v1, 1\nover{serial}:\njal record\n",
            operands.join(", ")
        )
    }

    /// `count` snippets for each mnemonic of each row, in a random order.
    pub fn snippets(&mut self, rows: &[Row], count: usize) -> Vec<String> {
        let each = rows.iter().flat_map(|&(mnemonics, patterns)| {
            mnemonics.split(' ').map(move |name| (name, patterns))
        });
        let mut forms: Vec<_> = each.flat_map(|form| std::iter::repeat_n(form, count)).collect();
        forms.sort_by_cached_key(|_| self.0.rand_u32());
        forms
            .iter()
            .enumerate()
            .map(|(serial, (name, patterns))| self.snippet(name, patterns, serial))
            .collect()
    }
}

/// The program around `snippets`. `$s7` is the end of the results, and `finish` writes them out.
pub fn program(snippets: &[String], write_service: u32, exit_service: u32) -> String {
    let mut record = String::new();
    let fetches = [
        "move $t4, $t0",
        "move $t4, $t1",
        "move $t4, $t2",
        "move $t4, $t3",
        "move $t4, $v1",
        "mfhi $t4",
        "mflo $t4",
    ];
    let floats = [0, 1, 2, 3, 4, 6].map(|number| format!("mfc1 $t4, $f{number}"));
    // SPIM keeps the flags in the wrong bits of its control registers, so branches read them.
    let flags = [0, 1, 2, 3, 4, 5, 6, 7].map(|flag| {
        format!("bc1f $fcc{flag}, clear{flag}\nori $t4, $t4, {}\nclear{flag}:\n", 1 << flag)
    });
    let cells = [0, 4, 8].map(|offset| format!("lw $t4, cells+{offset}"));
    for fetch in fetches
        .map(String::from)
        .into_iter()
        .chain(floats)
        .chain(cells)
        .chain([format!("li $t4, 0\n{}", flags.concat())])
    {
        record += &format!("{fetch}\nsw $t4, ($s7)\naddiu $s7, $s7, 4\n");
    }
    let (bytes, body) = (4 * WORDS_PER_SNIPPET * snippets.len(), snippets.concat());
    format!(
        ".data\n.align 3\ncells: .space 16\nresults: .space {bytes}\n.text\n.globl __start\n__start: la $s7, results\n{body}\
         li $a0, 1\nla $a1, results\nli $a2, {bytes}\nli $v0, {write_service}\nsyscall\n\
         li $a0, 0\nli $v0, {exit_service}\nsyscall\nrecord:\n{record}jr $ra\n"
    )
}

/// Fails with the first snippets whose results differ.
pub fn compare(snippets: &[String], ours: &[u8], theirs: &[u8]) {
    let size = 4 * WORDS_PER_SNIPPET;
    assert_eq!((ours.len(), theirs.len()), (size * snippets.len(), size * snippets.len()));
    let words = |bytes: &[u8]| {
        bytes
            .chunks(4)
            .map(|word| format!("{:x} ", u32::from_le_bytes(word.try_into().unwrap())))
            .collect::<String>()
    };
    let results = snippets.iter().zip(ours.chunks(size).zip(theirs.chunks(size)));
    let report = |(snippet, (ours, theirs)): (&String, _)| {
        let lines: Vec<_> = snippet.lines().rev().skip(4).take(9).collect();
        format!(
            "{} after {}\n  ours   {}\n  theirs {}",
            lines[0],
            lines[2..].join("; "),
            words(ours),
            words(theirs)
        )
    };
    let wrong: Vec<_> =
        results.filter(|(_, (ours, theirs))| ours != theirs).take(12).map(report).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
