# $ra is saved at offset 4.
main:   li      $a0, 7
        jal     work
        li      $v0, 10
        syscall
work:   addiu   $sp, $sp, -8
        sw      $ra, 4($sp)             #~ $ra is saved here
        sw      $a0, 0($sp)             #~ had been written here
        lw      $ra, 0($sp)             #~ $ra was last changed here
        addiu   $sp, $sp, 8
        jr      $ra                     #! error wrong-return
