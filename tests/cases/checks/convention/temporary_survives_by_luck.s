# The callee happens not to use $t0, so only the strict check minds.
# flags: --check=strict-calls
main:   li      $t0, 5
        jal     work
        move    $a0, $t0                #! error caller-saved
        li      $v0, 10
        syscall
work:   jr      $ra
