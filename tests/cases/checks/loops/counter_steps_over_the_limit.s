# Counting by 4 never meets 10.
# flags: --max-steps 500
# says: it is changed at line 7
main:   li      $t0, 0
        li      $t1, 10
loop:   jal     work
        addiu   $t0, $t0, 4
        bne     $t0, $t1, loop          #! error limit
        li      $v0, 10
        syscall
work:   bnez    $t0, skip
skip:   jr      $ra
