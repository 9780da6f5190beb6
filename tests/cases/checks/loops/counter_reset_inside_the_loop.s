# The label is one line too high.
# flags: --max-steps 500
# says: $t0 = 1 every time round; it is set at line 5
main:   li      $t0, 0
        addiu   $t0, $t0, 1
        slti    $t1, $t0, 10
        bnez    $t1, main               #! error limit
        li      $v0, 10
        syscall
