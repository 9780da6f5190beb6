//! Delay slots, byte order, devices and self-modifying code under `mipskit run`.

use crate::common::Scratch;

const PRINT_AND_EXIT: &str = "\nli $v0, 1\nsyscall\nli $v0, 10\nsyscall\n";

/// What `source` prints, with `$a0` printed where it runs off its end.
fn printed(flags: &[&str], source: &str, input: &str) -> String {
    let scratch = Scratch::default();
    scratch.write("p.s", format!("{source}{PRINT_AND_EXIT}"));
    let outcome =
        scratch.mipskit(&[&["run", "p.s", "--max-steps", "1000000"], flags].concat(), input);
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    outcome.stdout
}

#[test]
fn a_call_returns_after_its_delay_slot() {
    let source = "f: jr $ra\naddiu $a0, $a0, 10\nmain: li $a0, 0\njal f\naddiu $a0, $a0, 1";
    assert_eq!(printed(&[], source, ""), "1");
    assert_eq!(printed(&["--delay-slots"], source, ""), "11");
}

#[test]
fn a_jump_in_a_delay_slot_gives_way_to_the_first() {
    let source = "main: b first\nj second\nnop\nfirst: li $a0, 1\naddiu $a0, $a0, 1\nsecond:";
    assert_eq!(printed(&["--delay-slots"], source, ""), "2");
}

#[test]
fn a_likely_branch_that_is_not_taken_skips_its_slot() {
    let source = "main: li $a0, 1\nbnel $0, $0, main\nli $a0, 2";
    assert_eq!(printed(&["--delay-slots"], source, ""), "1");
}

#[test]
fn a_late_load_overwrites_what_its_slot_wrote() {
    let source = "main: li $t0, 7\nsw $t0, ($gp)\nlw $a0, ($gp)\nli $a0, 5";
    assert_eq!(printed(&[], source, ""), "5");
    assert_eq!(printed(&["--delayed-loads"], source, ""), "7");
}

#[test]
fn a_fault_in_a_delay_slot_names_the_branch() {
    let source = ".ktext 0x80000180\nmfc0 $a0, $13\nsrl $a0, $a0, 31\nmfc0 $t0, $14\n\
                  la $t1, main\nsubu $t0, $t0, $t1\naddu $a0, $a0, $t0\nla $t0, end\njr $t0\nnop\n\
                  .text\nmain: b main\nbreak\nend:";
    assert_eq!(printed(&["--delay-slots"], source, ""), "1");
}

#[test]
fn byte_order_decides_which_byte_comes_first() {
    let source = ".data\nx: .word 0x01020304\n.text\nmain: lb $a0, x";
    assert_eq!(printed(&[], source, ""), "4");
    assert_eq!(printed(&["--big-endian"], source, ""), "1");
}

#[test]
fn the_timer_interrupts_after_a_thousand_instructions_a_count() {
    let source = ".ktext 0x80000180\nmfc0 $s0, $9\nmtc0 $0, $11\neret\n.text\n\
                  main: li $t0, 5\nmtc0 $t0, $11\nli $t0, 0x8001\nmtc0 $t0, $12\n\
                  wait: addiu $a0, $a0, 1\nbeqz $s0, wait\ndiv $a0, $a0, 100";
    assert_eq!(printed(&[], source, ""), "24");
}

#[test]
fn each_key_interrupts_once_in_both_dialects() {
    let source = ".ktext 0x80000180\nlui $k0, 0xffff\nlw $k1, 4($k0)\nsw $k1, 12($k0)\n\
                  addiu $s0, $s0, 1\neret\n.text\n\
                  main: li $t0, 0xff01\nmtc0 $t0, $12\nli $t0, 2\nsw $t0, 0xffff0000\n\
                  wait: bne $k1, '.', wait\nmove $a0, $s0";
    for dialect in ["spim", "mars"] {
        assert_eq!(printed(&["--dialect", dialect], source, "keys."), "keys.5");
    }
}

#[test]
fn a_store_can_change_the_next_instruction() {
    let source = "main: la $t0, old\nli $t1, 0x24040009\nsw $t1, ($t0)\nold: li $a0, 1";
    assert_eq!(printed(&[], source, ""), "9");
    assert_eq!(printed(&["--dialect", "mars", "--self-modifying"], source, ""), "9");
}

#[test]
fn spims_rarer_spellings_assemble() {
    let source = "main: li $2, 70\nli $3, 7\nmtc1.d $2, $4\nmfc1.d $6, $4\nctc0 $7, $3\n\
                  cfc0 $4, $3\naddu $4, $4, $6\nb end\nj far\n.ktext\nfar: nop\n.text\nend:";
    assert_eq!(printed(&[], source, ""), "77");
}
