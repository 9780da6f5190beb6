# status: 70
main:   li $a0, -8
        li $v0, 9
        syscall         #~ negative amount -8
