# stdout: "0"
main:   li $a0, 0
        li $v0, 1
        syscall         #~ ran past its last instruction
