# The function returns the address of its own local.
main:   jal     make
        lw      $a0, 0($v0)             #~ a call that has returned
        li      $v0, 1
        syscall                         #! error uninitialised
        li      $v0, 10
        syscall
make:   addiu   $sp, $sp, -4
        li      $t0, 7
        sw      $t0, 0($sp)
        move    $v0, $sp
        addiu   $sp, $sp, 4
        jr      $ra
