# What the kernels call, with Linux's system calls. Output is buffered, as C's would be.
        .data
        .align 2
next:   .word buffer
digits: .space 12
buffer: .space 4096
full:   .space 128              # room for one more string
        .text
        .globl __start
__start:
        j     main
print_int:                      # not negative
        la    $t0, digits+11
        li    $t1, 10
digit:  divu  $zero, $a0, $t1
        mfhi  $t2
        mflo  $a0
        addiu $t2, $t2, 48
        addiu $t0, $t0, -1
        sb    $t2, 0($t0)
        bnez  $a0, digit
        move  $a0, $t0
print_string:
        lw    $t0, next
append: lbu   $t1, 0($a0)
        sb    $t1, 0($t0)
        addiu $a0, $a0, 1
        addiu $t0, $t0, 1
        bnez  $t1, append
        addiu $t0, $t0, -1
        sw    $t0, next
        la    $t1, full
        bgeu  $t0, $t1, flush
        jr    $ra
flush:  li    $a0, 1
        la    $a1, buffer
        lw    $a2, next
        subu  $a2, $a2, $a1
        sw    $a1, next
        li    $v0, 4004
        syscall
        jr    $ra
finish: srl   $a0, $a0, 1
        jal   print_int
        jal   flush
        li    $a0, 0
        li    $v0, 4001
        syscall
