# Two letters are stored, and no 0 after them.
# says: byte 2
main:   addiu   $sp, $sp, -8
        li      $t0, 'o'
        sb      $t0, 0($sp)
        li      $t0, 'k'
        sb      $t0, 1($sp)
        move    $a0, $sp
        li      $v0, 4
        syscall                         #! error uninitialised
        li      $v0, 10
        syscall
