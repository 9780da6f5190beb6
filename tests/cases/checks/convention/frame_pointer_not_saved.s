# The callee sets up its own frame pointer, and leaves it.
main:   move    $fp, $sp
        addiu   $sp, $sp, -8
        jal     work
        li      $v0, 10
        syscall
work:   move    $fp, $sp                #! error callee-saved
        jr      $ra
