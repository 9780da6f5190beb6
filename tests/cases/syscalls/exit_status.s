# status: 3
main:   li $a0, 3
        li $v0, 17
        syscall
