# The frame was made smaller in the prologue only.
# says: 4 bytes higher
main:   jal     work
        li      $v0, 10
        syscall
work:   addiu   $sp, $sp, -4
        sw      $ra, 0($sp)
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8             #! error stack-pointer
        jr      $ra
