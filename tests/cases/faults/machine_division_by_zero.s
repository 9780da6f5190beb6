# The two-operand form does not fault in SPIM or MARS, so the run goes on.
# oracle: spim
# stdout: "7"
main:   li $a0, 7
        div $a0, $zero          #~ division by zero
        li $v0, 1
        syscall
        jr $ra
