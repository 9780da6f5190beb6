# stdout: "321"
main:   li $a0, 3
1:      beqz $a0, 1f
        li $v0, 1
        syscall
        addi $a0, $a0, -1
        b 1b
1:      jr $ra
