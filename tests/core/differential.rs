//! Random programs under mipskit and under an oracle: `spim` for all that it has, and
//! `qemu-mipsel` for release 2 and for what SPIM gets wrong. The traps with an immediate crash
//! `spim` and end `qemu-mipsel`, so they have a case file instead.

use oorandom::Rand32;

use crate::common::{self, Scratch, oracle};
use crate::snippets::{Generator, Row, compare, program};

const SHARED: &[Row] = &[
    ("addu subu and or xor nor slt sltu sllv srlv srav movn movz", "d r r"),
    ("addu subu and or xor slt sltu", "d r w"),
    ("addiu slti sltiu", "d r s"),
    ("andi ori xori", "d r u"),
    ("lui", "d u"),
    ("li", "d w"),
    ("sll srl sra", "d r k"),
    ("clz clo move negu not", "d r"),
    ("mult multu madd maddu msub msubu", "r r"),
    ("mfhi mflo mthi mtlo", "r"),
    ("seq sne sge sgeu sgt sgtu sle sleu", "n r r"),
    ("lb lbu lwl lwr sb swl swr", "r 1"),
    ("lh lhu sh", "r 2"),
    ("lw sw ll", "r 4"),
    ("la", "n 4"),
    ("lwc1 swc1 l.s s.s", "f 4"),
    ("ldc1 sdc1 l.d s.d", "F 8"),
    ("beq bne beql bnel blt bltu ble bleu bgt bgtu bge bgeu", "r r L"),
    ("beq bne blt bltu ble bleu bgt bgtu bge bgeu", "r s L"),
    ("beqz bnez blez bgtz bltz bgez blezl bgtzl bltzl bgezl bltzal bgezal bltzall bgezall", "r L"),
    ("b bal j jal bc1t bc1f bc1tl bc1fl", "L"),
    ("nop ssnop sync", ""),
    ("mfc1 mtc1", "r f"),
    ("add.s sub.s mul.s", "f f f"),
    ("add.d sub.d mul.d", "F F F"),
    ("abs.s neg.s mov.s cvt.s.w trunc.w.s", "f $f4"),
    ("abs.d neg.d mov.d", "F F"),
    ("cvt.d.s cvt.d.w", "F f"),
    ("cvt.s.d", "f F"),
    ("ceil.w.s floor.w.s round.w.s cvt.w.s", "f f"),
    ("ceil.w.d floor.w.d round.w.d trunc.w.d cvt.w.d", "f F"),
    ("movn.s movz.s", "f f r"),
    ("movn.d movz.d", "F F r"),
    ("c.f.s c.un.s c.eq.s c.ueq.s c.olt.s c.ult.s c.ole.s c.ule.s", "f f"),
    ("c.sf.s c.ngle.s c.seq.s c.ngl.s c.lt.s c.nge.s c.le.s c.ngt.s", "f f"),
    ("c.f.d c.un.d c.eq.d c.ueq.d c.olt.d c.ult.d c.ole.d c.ule.d", "F F"),
    ("c.sf.d c.ngle.d c.seq.d c.ngl.d c.lt.d c.nge.d c.le.d c.ngt.d", "F F"),
];

/// These fault at times, and the handler below then takes over.
const SPIM_ONLY: &[Row] = &[
    ("add sub mul rol ror sll srl sra", "d r r"),
    ("add sub nor mul seq sne sge sgeu sgt sgtu sle sleu", "n r w"),
    ("add addu sub subu and or xor slt sltu", "n w"),
    ("addi", "d r s"),
    ("addi addiu slti sltiu", "n s"),
    ("andi ori xori nor", "n u"),
    ("rol ror sllv srlv srav", "d r k"),
    ("neg", "d r"),
    ("abs", "n p"),
    ("div divu", "r r"),
    ("div divu rem remu mulo mulou", "n r r"),
    ("div divu rem remu mulo mulou", "n r z"),
    ("teq tne tge tgeu tlt tltu", "r r"),
    ("break", "=2"),
    ("beq bne bltu bleu bgtu bgeu blt bge", "r w L"),
    ("ulw ulh ulhu usw ush", "n 1!"),
    ("ld sd", "n 4!"),
    // SPIM zeroes the target of a load that faults, and the hardware leaves it.
    ("lw lh", "$zero 1!"),
    ("sw sh", "n 1!"),
    ("li.s", "f x"),
    ("li.d", "F x"),
    ("mfc1.d mtc1.d", "n F"),
    ("div.s", "f f f"),
    ("div.d", "F F F"),
    ("sqrt.s", "f f"),
    ("sqrt.d", "F F"),
    // SPIM 8 loses every flag but the first.
    ("c.lt.s c.eq.s", "=0 f f"),
    ("bc1t bc1f", "=0 L"),
    ("movf movt", "d r =0"),
    ("movf.s movt.s", "f f =0"),
    ("movf.d movt.d", "F F =0"),
];

const QEMU_ONLY: &[Row] = &[
    ("rotrv", "d r r"),
    ("rotr", "d r k"),
    ("seb seh wsbh", "n r"),
    ("ext ins", "d r =0 =32"),
    ("ext ins", "d r c =24"),
    ("ext ins", "d r k =1"),
    ("blt ble bgt bge", "r w L"),
    ("ulw ulh ulhu", "n 1"),
    ("ld", "n 8"),
    // SPIM takes offsets from 32768 to 65535 as negative.
    ("la lb lw sh sw", "n 32768($s5)"),
    ("ld sd", "n 32764($s4)"),
    ("c.lt.s c.eq.s", "C f f"),
    ("c.le.d", "C F F"),
    ("bc1t bc1f", "C L"),
    ("movf movt", "d r C"),
    ("movf.s movt.s", "f f C"),
    ("movf.d movt.d", "F F C"),
    ("mfhc1 mthc1", "r F"),
    ("madd.s msub.s nmadd.s nmsub.s", "f f f f"),
    ("madd.d msub.d nmadd.d nmsub.d", "F F F F"),
    ("recip.s", "f f"),
    ("recip.d", "F F"),
    ("lwxc1 swxc1", "f $zero($s6)"),
    ("ldxc1 sdxc1", "F $zero($s6)"),
];

/// Puts the exception code in `$v1`, and goes on with the next instruction.
const HANDLER: &str = "
.ktext 0x80000180
mfc0 $k0, $13
andi $k0, $k0, 0x7c
or $v1, $v1, $k0
mfc0 $k0, $14
addiu $k0, $k0, 4
mtc0 $k0, $14
eret
";

fn ours(scratch: &Scratch, flags: &[&str]) -> Vec<u8> {
    let output = common::finish_raw(
        common::command().current_dir(scratch.path()).args(["run", "all.s"]).args(flags),
        b"",
    );
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

#[test]
fn random_programs_give_the_same_results_as_spim() {
    for seed in 0..2 {
        let Some(mut spim) = oracle("spim") else { return };
        let snippets = Generator(Rand32::new(seed)).snippets(&[SHARED, SPIM_ONLY].concat(), 12);
        let scratch = Scratch::default();
        let path = scratch.write("all.s", program(&snippets, 15, 10).replace("$fcc", "") + HANDLER);
        spim.args(["-quiet", "-noexception", "-stext", "4000000", "-sdata", "1000000", "-file"])
            .arg(path);
        let theirs = common::finish_raw(&mut spim, b"");
        assert_eq!(String::from_utf8_lossy(&theirs.stderr), "");
        let after_banner = theirs.stdout.splitn(5, |&byte| byte == b'\n').last().unwrap();
        compare(&snippets, &ours(&scratch, &["--dialect", "spim"]), after_banner);
    }
}

#[test]
fn random_programs_give_the_same_results_as_qemu() {
    let tools = ["mips-linux-gnu-as", "mips-linux-gnu-ld", "qemu-mipsel"].map(oracle);
    let [Some(mut gnu_as), Some(mut linker), Some(mut qemu)] = tools else { return };
    let snippets = Generator(Rand32::new(7)).snippets(&[SHARED, QEMU_ONLY].concat(), 12);
    let scratch = Scratch::default();
    let bases = "__start: la $s6, cells\nla $s5, cells-32768\nla $s4, cells-32764\n";
    let source = program(&snippets, 4004, 4001).replace("__start: ", bases);
    scratch.write("all.s", format!(".module arch=mips32r2\n{source}"));
    gnu_as.args(["-EL", "-mfp32", "-O0", "-G0", "-W", "all.s", "-o", "all.o"]);
    linker.args(["-EL", "-Tdata=0x10010000", "all.o", "-o", "all"]);
    for command in [&mut gnu_as, &mut linker] {
        assert_eq!(common::finish(command.current_dir(scratch.path()), "").stderr, "");
    }
    let theirs = common::finish_raw(qemu.arg(scratch.path().join("all")), b"");
    compare(&snippets, &ours(&scratch, &[]), &theirs.stdout);
}
