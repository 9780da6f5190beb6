//! What all the allocators promise their callers.

use crate::common::allocators::{ALLOCATORS, edited};
use crate::common::{Scratch, mipskit, root};

#[test]
fn the_tests_know_every_shipped_allocator() {
    let files = std::fs::read_dir(root().join("programs/allocators")).unwrap();
    assert_eq!(files.count(), ALLOCATORS.len());
}

#[test]
fn impossible_requests_are_refused_and_saved_registers_kept() {
    for name in ALLOCATORS {
        let allocator = format!("@allocators/{name}");
        let outcome = mipskit(&["heap", "tests/cases/heap/interface.s", &allocator, "--each"]);
        assert_eq!(outcome.status, 0, "{name}: {outcome:?}");
        assert_eq!(outcome.stderr.replace('\n', ""), "11000001", "{name}");
    }
}

#[test]
fn fixed_block_clears_a_block_that_is_freed() {
    let main = "
        .data
pool:   .word   7:32
        .text
main:   la      $a0, pool
        li      $a1, 128
        jal     heap_init
        li      $a0, 32
        jal     new
        move    $s0, $v0
        move    $a0, $v0
        jal     delete
        li      $s1, 0
show:   addu    $t0, $s0, $s1
        lw      $a0, 0($t0)
        li      $v0, 1
        syscall
        addiu   $s1, $s1, 4
        ble     $s1, 36, show
        li      $v0, 10
        syscall
";
    let scratch = Scratch::default();
    scratch.write("main.s", main.to_owned() + &edited("programs/allocators/fixed_block.s", &[]));
    // Its link, seven cleared words, and the start of the next block, which is untouched.
    let words = [16, 0, 0, 0, 0, 0, 0, 0, 24, 7].map(|word| word.to_string()).concat();
    assert_eq!(scratch.mipskit(&["run", "main.s"], "").stdout, words);
}
