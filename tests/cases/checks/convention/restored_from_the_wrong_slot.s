# The two loads are swapped.
main:   li      $s0, 1
        li      $s1, 2
        jal     work
        li      $v0, 10
        syscall
work:   addiu   $sp, $sp, -8
        sw      $s0, 0($sp)
        sw      $s1, 4($sp)
        lw      $s0, 4($sp)             #! error callee-saved
        lw      $s1, 0($sp)             #! error callee-saved
        addiu   $sp, $sp, 8
        jr      $ra
