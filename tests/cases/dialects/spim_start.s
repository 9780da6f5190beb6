# Start-up code calls `main`, at 0x00400024, with argc and argv.
# flags: -- first second
# stdout: "4194340 3 second"
main:   move $t0, $a0
        la $a0, main
        li $v0, 1
        syscall
        li $a0, ' '
        li $v0, 11
        syscall
        move $a0, $t0
        li $v0, 1
        syscall
        li $a0, ' '
        li $v0, 11
        syscall
        lw $a0, 8($a1)
        li $v0, 4
        syscall
        jr $ra
