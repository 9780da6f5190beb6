//! A free-list routine with the mistakes of the CS31 slide, and the way to its mend.

use crate::common::{self, Outcome, Scratch};

const BROKEN: &str = "\
        .data
        chunksize = 26
        numchunks = 10
freelist: .word 0:260
# Takes the chunk size, the chunk count and the address of
freelist
# which is the pool.
.eq chunksz 16
.eq numchunks 12
.eq top 8
        .text
addiu $sp,$sp,-4
lw $a0,top($sp)
lw $a2,size($sp)
lw $a1,num($sp)
addiu $a1,$a1,-1
move $v1,$a0
add $a0,$a0,$a2
sw $a0,next($v1)
addiu $a1,$a1,-1
bne $a1,$zero,loop
sw $zero,next($a0)
addiu $sp,$sp,4
jr $ra
";

/// Calls the routine for ten chunks of `SIZE`, and prints each chunk's offset along the list.
const CALLER: &str = "
main:   sub $sp,$sp,12
        li $t0,SIZE
        sw $t0,12($sp)
        li $t0,10
        sw $t0,8($sp)
        la $s0,freelist
        sw $s0,4($sp)
        jal init
        move $s1,$s0
show:   subu $a0,$s1,$s0
        li $v0,1
        syscall
        li $a0,' '
        li $v0,11
        syscall
        lw $s1,($s1)
        bnez $s1,show
        li $v0,10
        syscall
";

fn run(source: &str, flags: &[&str]) -> Outcome {
    let scratch = Scratch::default();
    scratch.write("slide.s", source);
    scratch.mipskit(&[&["run", "slide.s"], flags].concat(), "")
}

fn mended() -> String {
    let names = ".eq num 12\n.eq size 16\n.eq next 0";
    let routine = BROKEN.replace("\nfreelist\n", "\n").replace(".eq numchunks 12", names);
    routine.replace(".text\n", ".text\ninit:").replace("move $v1", "loop: move $v1") + CALLER
}

#[test]
fn every_assembly_mistake_is_reported_at_once() {
    let outcome = run(BROKEN, &[]);
    assert_eq!(outcome.status, 65);
    let undefined = ["num", "size", "next", "loop"]
        .map(|name| format!("error[undefined-name]: `{name}` is not defined"));
    let others = [
        "did you mean `numchunks`?",
        "`numchunks` is defined twice",
        "numchunks = 10",
        ".eq numchunks 12",
        "slide.s:6:1",
        "the end of this comment",
    ];
    for expected in undefined.iter().map(String::as_str).chain(others) {
        assert!(outcome.stderr.contains(expected), "no {expected:?} in {}", outcome.stderr);
    }
}

#[test]
fn a_size_in_words_is_an_unaligned_store() {
    let outcome = run(&mended(), &["-D", "SIZE=26"]);
    assert_eq!(outcome.status, 70);
    for expected in [
        "unaligned store to 0x1001001a (freelist+26)",
        "26 bytes past `freelist`",
        "to get 104",
        "init, called at",
    ] {
        assert!(outcome.stderr.contains(expected), "no {expected:?} in {}", outcome.stderr);
    }
}

#[test]
fn a_size_in_bytes_builds_the_list() {
    assert_eq!(
        run(&mended(), &["-D", "SIZE=4*26"]).stdout,
        "0 104 208 312 416 520 624 728 832 936 "
    );
}

#[test]
fn the_shipped_demo_prints_the_list() {
    let outcome = common::mipskit(&["run", "@uniform"]);
    assert_eq!((outcome.status, &*outcome.stderr), (0, ""));
    assert!(outcome.stdout.contains("0 -> 1 -> 2 -> 3 -> 4 -> 5 -> 6 -> 7 -> 8 -> 9 -> null"));
}
