# The caller keeps $t0 on the stack; $t1 is left alone, and $t2 is a result.
main:   li      $t0, 1
        li      $t1, 2
        addiu   $sp, $sp, -4
        sw      $t0, 0($sp)
        jal     work
        lw      $t0, 0($sp)
        addiu   $sp, $sp, 4
        addu    $a0, $t0, $t1
        addu    $a0, $a0, $t2
        li      $v0, 1
        syscall
        li      $v0, 10
        syscall
work:   li      $t0, 7
        move    $t2, $t0
        jr      $ra
