# The unwritten slot holds 0, and so by luck did $s0.
# says: by luck
main:   li      $s0, 0
        jal     work
        li      $v0, 10
        syscall
work:   addiu   $sp, $sp, -4
        li      $s0, 5
        lw      $s0, 0($sp)             #! error callee-saved
        addiu   $sp, $sp, 4
        jr      $ra
