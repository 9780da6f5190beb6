# Some courses have the callee remove what the caller pushed.
main:   li      $t0, 5
        addiu   $sp, $sp, -8
        sw      $t0, 0($sp)
        sw      $t0, 4($sp)
        jal     sum
        move    $a0, $v0
        li      $v0, 1
        syscall
        li      $v0, 10
        syscall
sum:    lw      $v0, 0($sp)
        lw      $t0, 4($sp)
        addu    $v0, $v0, $t0
        addiu   $sp, $sp, 8
        jr      $ra
