//! Every row of the table, with random operands, against GNU `as` and against our own assembler.

use oorandom::Rand32;

use super::oracle::oracle;
use super::{Options, assemble_text};
use crate::isa::{self, Field, Instruction, Kind, Operand};
use crate::program::layout::TEXT;

/// Twenty words for each row, with fields that are often 0 or all ones.
fn samples() -> Vec<Instruction> {
    let mut random = Rand32::new(1);
    let mut samples = Vec::new();
    for spec in isa::table() {
        let wanted = samples.len() + 20;
        while samples.len() < wanted {
            let values = [0; 5]
                .map(|_| [0, u32::MAX, random.rand_u32()][random.rand_range(0..6).min(2) as usize]);
            let word = spec.encode(&values);
            let decoded = isa::decode(word).unwrap();
            assert_eq!(decoded.spec.mnemonic, spec.mnemonic, "two rows encode {word:#010x}");
            if !isa::disassemble(word, TEXT).starts_with(".word") {
                samples.push(decoded);
            }
        }
    }
    samples
}

fn assert_assembles_back(words: &[u32]) {
    let lines: Vec<_> =
        (TEXT..).step_by(4).zip(words).map(|(at, &word)| isa::disassemble(word, at)).collect();
    let assembly = assemble_text(lines.join("\n"), &Options::default());
    assert_eq!(assembly.diagnostics, []);
    for ((address, &word), line) in (TEXT..).step_by(4).zip(words).zip(&lines) {
        assert_eq!(assembly.program.word_at(address), Some(word), "{line}");
    }
}

#[test]
fn the_disassembly_of_every_row_assembles_back() {
    assert_assembles_back(&samples().iter().map(|sample| sample.word).collect::<Vec<_>>());
}

#[test]
fn the_disassembly_of_random_words_assembles_back() {
    let mut random = Rand32::new(2);
    assert_assembles_back(
        &(0..20_000).map(|_| random.rand_u32() & random.rand_u32()).collect::<Vec<_>>(),
    );
}

/// The instruction as GNU `as` spells it, unless it refuses it as unpredictable.
fn gnu_text(instruction: Instruction) -> Option<String> {
    let Instruction { spec, word } = instruction;
    let is_branch = spec.operands.contains(&Operand::Branch);
    let text = instruction.text(0, &|target| {
        if is_branch { format!(". + {}", target as i32) } else { target.to_string() }
    });
    let overwrites_its_input = instruction.uses().0 & instruction.defines().0 != 0
        || Field::RS.read(word) == Field::RD.read(word);
    let flag = spec.operands.iter().enumerate().find_map(|(place, operand)| match operand {
        Operand::Flag(field, _) => Some((place, field.read(word))),
        _ => None,
    });
    match (spec.kind, flag) {
        (Kind::Jalr | Kind::RareBranch, None) if overwrites_its_input => None,
        (Kind::Div | Kind::Divu, _) => Some(text.replacen(' ', " $0, ", 1)),
        (_, Some((place, number))) => {
            let mut operands: Vec<_> =
                text.split_once(' ')?.1.split(", ").map(str::to_owned).collect();
            let name =
                format!("{}{number}", if spec.kind == Kind::Coprocessor2 { "$cc" } else { "$fcc" });
            operands.splice(place..place + usize::from(number != 0), [name]);
            Some(format!("{} {}", spec.mnemonic, operands.join(", ")))
        }
        (Kind::Rfe, _) => Some(".set push; .set mips1; rfe; .set pop".to_owned()),
        _ => Some(text),
    }
}

#[test]
fn encodings_equal_those_of_gnu_as() {
    let (Some(mut gnu_as), Some(mut objcopy)) =
        (oracle("mips-linux-gnu-as"), oracle("mips-linux-gnu-objcopy"))
    else {
        return;
    };
    let samples: Vec<_> =
        samples().into_iter().filter_map(|each| Some((each.word, gnu_text(each)?))).collect();
    let lines: Vec<_> = samples.iter().map(|(_, text)| text.as_str()).collect();
    let folder = tempfile::tempdir().unwrap();
    let source = format!(".set noreorder\n.set noat\n.set nomacro\n{}\n", lines.join("\n"));
    std::fs::write(folder.path().join("all.s"), source).unwrap();
    gnu_as.args([
        "-EB",
        "-mips32r2",
        "-mfp64",
        "-mno-fix-loongson3-llsc",
        "-W",
        "all.s",
        "-o",
        "all.o",
    ]);
    objcopy.args(["-O", "binary", "-j", ".text", "all.o", "all.bin"]);
    for mut command in [gnu_as, objcopy] {
        let output = command.current_dir(folder.path()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
    let bytes = std::fs::read(folder.path().join("all.bin")).unwrap();
    assert!(bytes.len() >= 4 * samples.len());
    for ((word, text), theirs) in samples.iter().zip(bytes.chunks(4)) {
        assert_eq!(word.to_be_bytes(), theirs, "{text}");
    }
}
