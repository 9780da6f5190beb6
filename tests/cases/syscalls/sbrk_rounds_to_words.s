# oracle: spim
# stdout: "8"
main:   li $a0, 5
        li $v0, 9
        syscall
        move $t0, $v0
        li $v0, 9
        syscall
        subu $a0, $v0, $t0
        li $v0, 1
        syscall
        jr $ra
