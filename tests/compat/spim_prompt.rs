//! SPIM's prompt, from a pipe. The expected lines are as SPIM 8 writes them on a terminal.

use crate::common::{Outcome, Scratch};

const PROGRAM: &str = "\
        .data
        .globl x
x:      .word 5, -6
        .text
main:   lw $t0, x       # five
        li.s $f2, 1.5
        .globl again
again:  li $v0, 5
        syscall
        addu $t1, $t0, $v0
        jr $ra
";

/// The answers, without the banner and the prompts.
fn converse(commands: &str) -> Outcome {
    let scratch = Scratch::default();
    scratch.write("a b.s", PROGRAM);
    scratch.write("caller.s", "main: j helper");
    scratch.write("helper.s", ".globl helper\nhelper: li $t3, 9\njr $ra");
    scratch.write("bad.s", "main: frobnicate");
    let outcome = scratch.mipskit(&["spim"], commands);
    assert_eq!(outcome.status, 0);
    let answers = outcome.stdout.strip_prefix("Loaded: @system/exceptions.s\n(spim) ").unwrap();
    Outcome { stdout: answers.replace("(spim) ", ""), ..outcome }
}

#[test]
fn the_program_reads_the_lines_after_run() {
    let outcome = converse("load \"a b.s\"\nrun\n-7\nprint $t1\np $f2\nprint x\n\nex\nprint $0\n");
    let expected = "\
Reg 9 = 0xfffffffe (-2)
FP reg 2 = 5.28427e-315 (double)
FP reg 2 = 1.5 (single)
Data seg @ 0x10010000 (268500992) = 0x00000005 (5)
Data seg @ 0x10010004 (268500996) = 0xfffffffa (-6)
";
    assert_eq!((&*outcome.stdout, &*outcome.stderr), (expected, ""));
}

#[test]
fn breakpoints_stop_a_run_and_steps_show_their_instructions() {
    let outcome = converse(
        "read \"a b.s\"\nbreakpoint main\nbr again\nlist\nrun\nstep\n\ncontinue\nprint pc\n\
         delete again\ndelete main\nlist\ncontinue\n1\nprint pc\n",
    );
    let expected = "\
Breakpoint at 0x00400034
Breakpoint at 0x00400024
Breakpoint encountered at 0x00400024
*[0x00400024]\t0x3c011001  lui $1, 4097                    ; 5: lw $t0, x       # five
[0x00400028]\t0x8c280000  lw $8, 0($1)
Breakpoint encountered at 0x00400034
PC = 0x00400034 (4194356)
No breakpoints set
PC = 0x00000000 (0)
";
    assert_eq!(outcome.stdout, expected);
}

#[test]
fn all_registers_and_symbols_are_shown_in_spims_layout() {
    let outcome = converse("load \"a b.s\"\nrun\n1\nprint_all_regs\nprint_symbols\n");
    let lines = [
        " Status  = 3000ff10   HI      = 00000000   LO      = 00000000\n",
        "R0  (r0) = 0          R8  (t0) = 5          R16 (s0) = 0          R24 (t8) = 0         \n",
        "FP2  = 1.50000       FP10 = 0.00000       FP18 = 0.00000       FP26 = 0.00000      \n",
        "g\tx at 0x10010000\n",
    ];
    lines.iter().for_each(|line| assert!(outcome.stdout.contains(line), "{}", outcome.stdout));
}

#[test]
fn files_add_up_until_reinitialize() {
    let outcome = converse(
        "load \"caller.s\"\nload \"helper.s\"\nrun\nprint $t3\nreinitialize\n\
         . main: li $t3, 4\n. jr $ra\nrun\nprint $t3\n",
    );
    let expected =
        "Reg 11 = 0x00000009 (9)\nLoaded: @system/exceptions.s\nReg 11 = 0x00000004 (4)\n";
    assert_eq!((&*outcome.stdout, &*outcome.stderr), (expected, ""));
}

#[test]
fn no_mistake_ends_the_session() {
    let mistakes = "run\nwhat\nload\nload \"none.s\"\nload \"bad.s\"\nprint\nprint 4\nprint y\n\
                    breakpoint 0\ndelete 8\nstep x\n";
    let outcome = converse(&format!("{mistakes}print $t0"));
    assert_eq!(outcome.stdout, "Reg 8 = 0x00000000 (0)\n");
    assert_eq!(outcome.stderr.matches("error[").count(), 10, "{}", outcome.stderr);
    assert!(outcome.stderr.contains("Unknown spim command"));
}

#[test]
fn dump_writes_the_instructions_in_network_order() {
    let scratch = Scratch::default();
    scratch.mipskit(&["spim"], ". main: jr $ra\ndump\n");
    assert_eq!(std::fs::read(scratch.path().join("spim.dump")).unwrap(), [3, 0xe0, 0, 8]);
}
