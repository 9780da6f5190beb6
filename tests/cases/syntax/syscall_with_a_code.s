# stdout: "55"
main:   li $a0, 5
        li $v0, 1
        syscall 77
        .word 0x03ffffcc
        jr $ra
