# stdout: "1"
main:   li $a0, 1
        li $v0, 1
        syscall
        jr $ra
        jal unwritten   #~ `unwritten` is not defined
