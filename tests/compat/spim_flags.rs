//! Each of SPIM's flags, under `mipskit spim` and under Debian's `spim`.

use crate::common::{self, Outcome, Scratch, oracle};

const PRINT: &str = "ori $2, $0, 1\nsyscall\n";
const EXIT: &str = "ori $2, $0, 10\nsyscall\n";

/// Prints 1 for a delay slot that ran, then 0 for a load that was late, or else 7.
const DELAYS: &str = "
main:   ori $4, $0, 0
        beq $0, $0, on
        ori $4, $0, 1
on:     ori $2, $0, 1
        syscall
        ori $8, $0, 7
        sw $8, -4($29)
        lw $9, -4($29)
        addu $4, $9, $0
        syscall
        ori $2, $0, 10
        syscall
";

const FAULTS: &str = "
main:   lw $t0, 1($gp)
        li $t0, 0x10010001
        sh $t0, ($t0)
        sw $t0, 16($0)
        li $t0, 0x7fffffff
        li $a0, 5
        add $a0, $t0, $t0
        div $t0, $t0, $0
        teq $0, $0
        li $v0, 1
        syscall
        jr $ra
";

const HANDLER: &str = "
        .ktext 0x80000180
        mfc0 $a0, $13
        li $v0, 1
        syscall
        li $v0, 10
        syscall
        .text
        .globl __start
__start: jal main
        nop
";

fn ours(scratch: &Scratch, banner: &str, args: &str, input: &str) -> Outcome {
    let mut command = common::command();
    command.current_dir(scratch.path()).env("MIPSKIT_SPIM_BANNER", banner);
    common::finish(command.arg("spim").args(args.split(' ')), input)
}

/// Runs `source` as `p.s` under both, with each of `spellings` in turn.
fn both(spellings: &[&str], source: &str, input: &str, check: impl Fn(Outcome, Outcome, &str)) {
    let scratch = Scratch::default();
    scratch.write("p.s", source);
    scratch.write("handler.s", HANDLER);
    for spelling in spellings {
        let args = if spelling.contains("p.s") { spelling } else { &*format!("{spelling} -f p.s") };
        let Some(mut spim) = oracle("spim") else { return };
        let theirs = common::finish(spim.current_dir(scratch.path()).args(args.split(' ')), input);
        check(ours(&scratch, "8", args, input), theirs, args);
    }
}

/// Both streams and the status are the same, and the output ends with `ending`.
fn agree(spellings: &[&str], source: &str, ending: &str) {
    both(spellings, source, "", |ours, theirs, args| {
        assert_eq!(ours, theirs, "{args}");
        assert!(ours.stdout.ends_with(ending), "{args}: {ours:?}");
    });
}

/// Neither gets as far as printing, and each says why in its own words.
fn both_refuse(spellings: &[&str], source: &str, status: i32, mention: &str) {
    both(spellings, source, "", |ours, theirs, args| {
        assert_eq!(ours.stdout, theirs.stdout, "{args}");
        assert!(!theirs.stderr.is_empty(), "{args}");
        assert!(ours.status == status && ours.stderr.contains(mention), "{args}: {ours:?}");
    });
}

#[test]
fn file_takes_the_rest_as_arguments() {
    let source = "main: move $t0, $a0\nlw $a0, 8($a1)\nli $v0, 4\nsyscall\n\
                  move $a0, $t0\nli $v0, 1\nsyscall\njr $ra";
    agree(&["-file p.s one -bare", "-f p.s one -bare"], source, "\n-bare3");
}

#[test]
fn delays_follow_their_flags() {
    agree(&["-asm", "-a", "-bare -asm", "-db -dl -a"], DELAYS, "\n07");
    agree(&["-delayed_branches", "-db"], DELAYS, "\n17");
    agree(&["-delayed_loads", "-dl"], DELAYS, "\n00");
    agree(&["-bare", "-b", "-db -dl"], DELAYS, "\n10");
}

#[test]
fn the_bare_machine_starts_its_data_at_the_bottom_of_the_segment() {
    let source = format!(
        ".data\n.word 77\n.text\nmain: lui $1, 0x1000\nlw $4, 0($1)\nadd $0, $0, 0\n{PRINT}{EXIT}"
    );
    agree(&["-bare"], &source, "\n77");
}

#[test]
fn pseudo_instructions_can_be_turned_off_but_operand_forms_stay() {
    let pseudo = format!("main: li $4, 6\n{PRINT}{EXIT}");
    agree(&["-pseudo", "-p", "-np -p"], &pseudo, "\n6");
    both_refuse(&["-nopseudo", "-np", "-bare"], &pseudo, 65, "pseudo-instruction");
    let forms = format!("main: lw $4, x\nadd $4, $4, 70000\n{PRINT}{EXIT}.data\nx: .word 1");
    agree(&["-nopseudo"], &forms, "\n70001");
}

#[test]
fn the_default_handler_reports_and_carries_on() {
    let loud = ["-exception", "-e", "-trap", "-t", "-ne -e", "-noquiet", "-q -nq"];
    for spellings in [&loud[..], &["-quiet", "-q"]] {
        agree(spellings, FAULTS, "[Trap]  occurred and ignored\n5");
    }
    let no_pseudo = format!("main: ori $4, $0, 3\nlw $8, 1($0)\n{PRINT}{EXIT}");
    agree(&["-nopseudo", "-dl"], &no_pseudo, "ignored\n3");
    // Here SPIM's own handler runs off its end.
    let scratch = Scratch::default();
    scratch.write("p.s", no_pseudo);
    assert!(ours(&scratch, "", "-bare p.s", "").stdout.ends_with("ignored\n3"));
}

#[test]
fn an_unaligned_jump_goes_on_at_the_next_word() {
    let source = format!("main: la $t0, odd+2\nli $a0, 4\nodd: jr $t0\n{PRINT}{EXIT}");
    let scratch = Scratch::default();
    scratch.write("p.s", source);
    let expected = "  Exception 6  [Bad instruction address]  occurred and ignored\n4";
    assert_eq!(ours(&scratch, "none", "p.s", "").stdout, expected);
}

#[test]
fn sc_leaves_its_register_alone() {
    agree(&["-asm"], &format!("main: li $a0, 6\nsc $a0, ($gp)\n{PRINT}{EXIT}"), "\n6");
}

#[test]
fn another_handler_or_none_can_be_loaded() {
    let source = "main: teq $0, $0\n";
    let files = ["-exception_file", "-ef", "-trap_file", "-tf", "-bare -ef"];
    let files = files.map(|flag| format!("{flag} handler.s"));
    agree(&files.each_ref().map(String::as_str), source, "Loaded: handler.s\n52");
    let own = format!("{HANDLER}{source}");
    agree(&["-noexception", "-ne", "-notrap", "-nt"], &own, "notice.\n52");
    both_refuse(&["-noexception"], ".globl __start\n__start: lw $t0, 1\n", 70, "error");
}

#[test]
fn the_mapped_console_echoes_its_input() {
    let source = "
main:   lui $t0, 0xffff
key:    lw $t1, 0($t0)
        andi $t1, $t1, 1
        beqz $t1, key
        lw $t2, 4($t0)
ready:  lw $t1, 8($t0)
        andi $t1, $t1, 1
        beqz $t1, ready
        sw $t2, 12($t0)
        bne $t2, 46, key
        jr $ra
";
    both(&["-mapped_io", "-mio"], source, "echo.", |ours, theirs, args| {
        assert_eq!(ours, theirs, "{args}");
        assert!(ours.stdout.ends_with("\necho."));
    });
    agree(&["-nomapped_io", "-nmio"], DELAYS, "\n07");
}

#[test]
fn segment_sizes_move_the_heap_and_set_limits() {
    let sbrk = format!("main: li $a0, 600000\nli $v0, 9\nsyscall\nmove $a0, $v0\n{PRINT}{EXIT}");
    agree(&["-sdata 200000", "-sd 200000"], &sbrk, "\n268635456");
    agree(&["-ldata 800000", "-ld 800000"], &sbrk, "\n268566528");
    both_refuse(&["-ldata 500000", "-ld 500000"], &sbrk, 124, "`-ldata`");
    let deep = format!("main: sub $sp, $sp, 900000\nsw $0, ($sp)\nli $a0, 8\n{PRINT}{EXIT}");
    let roomy = ["-lstack 2000000", "-ls 2000000", "-ls 9 -sstack 1000000", "-ls 9 -ss 1000000"];
    agree(&roomy, &deep, "\n8");
    both_refuse(&["-lstack 500000", "-ls 500000"], &deep, 124, "`-lstack`");
    let others = ["-stext", "-st", "-sktext", "-skt", "-skdata", "-skd", "-lkdata", "-lkd"];
    agree(
        &others.map(|flag| format!("{flag} 900000")).each_ref().map(String::as_str),
        DELAYS,
        "07",
    );
}

#[test]
fn the_status_of_exit2_is_the_commands() {
    let scratch = Scratch::default();
    scratch.write("p.s", "main: li $a0, 3\nli $v0, 17\nsyscall");
    let outcome = ours(&scratch, "", "p.s", "");
    assert_eq!((outcome.status, &*outcome.stdout), (3, "Loaded: @system/exceptions.s\n"));
    assert_eq!(ours(&scratch, "", "-noexception p.s", "").stdout, "");
    assert_eq!(ours(&scratch, "none", "p.s", "").stdout, "");
    for (banner, args) in [("7", "p.s"), ("", "-sdata many p.s"), ("", "-ef"), ("", "missing.s")] {
        assert_eq!(ours(&scratch, banner, args, "").status, 2, "{args}");
    }
}

#[test]
fn a_programs_own_handler_replaces_the_default_one() {
    let scratch = Scratch::default();
    scratch.write("p.s", format!("{HANDLER}main: teq $0, $0\n"));
    assert_eq!(ours(&scratch, "none", "p.s", "").stdout, "52");
}

#[test]
fn a_jump_to_nowhere_ends_the_run() {
    let scratch = Scratch::default();
    scratch.write("p.s", "main: li $t0, 64\njr $t0");
    let outcome = ours(&scratch, "none", "p.s", "");
    assert_eq!((outcome.status, &*outcome.stdout), (70, ""));
}

#[test]
fn the_assembled_program_can_be_written_out() {
    let scratch = Scratch::default();
    scratch.write("p.s", ".data\n.word 1, 2\n.text\nmain: addiu $8, $0, -1 # all ones\njr $31\n");
    let written = |args: &str, name: &str| {
        assert_eq!(ours(&scratch, "none", args, "").status, 0);
        std::fs::read_to_string(scratch.path().join(name)).unwrap()
    };
    let words = ".text # 0x400024 .. 0x40002c\n.word 0x2408ffff, 0x3e00008\n\
                 .data # 0x10000000 .. 0x10000008\n.word 0x1, 0x2\n";
    assert_eq!(written("-bare -assemble p.s", "p.s.out"), words);
    let row =
        "[0x00400024]\t0x2408ffff  addiu $8, $0, -1                ; 4: addiu $8, $0, -1 # all";
    assert!(written("-dump p.s", "text.asm").contains(row));
    let rows = "\tDATA\n[0x10000000]...[0x10010000]\t0x00000000\n\
                [0x10010000]\t\t        0x00000001  0x00000002  0x00000000  0x00000000\n\
                [0x10010010]...[0x10020000]\t0x00000000\n\n\tSTACK\n";
    assert!(written("-full_dump p.s", "data.asm").starts_with(rows));
}

#[cfg(unix)]
#[test]
fn a_link_named_spim_takes_spims_command_line() {
    let scratch = Scratch::default();
    let (link, file) = (scratch.path().join("spim"), scratch.write("p.s", DELAYS));
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_mipskit"), &link).unwrap();
    let outcome =
        common::finish(std::process::Command::new(link).args(["-db", "-f"]).arg(file), "");
    assert_eq!(outcome.stdout, "Loaded: @system/exceptions.s\n17");
}
