# It works, since SPIM and MARS clear that memory.
main:   li      $a0, 8
        li      $v0, 9
        syscall
        sw      $zero, 0($v0)
        lw      $t0, 4($v0)             #~ memory from `sbrk`
        bnez    $t0, main               #! warning uninitialised
        li      $v0, 10
        syscall
