# oracle: spim
# stdout: "1234321"
        .data
list:   .word 1, 2, 3, 4
        .text
main:   li $v0, 1
        la $t0, list
        lw $a0, ($t0)
        syscall
        li $t1, 4
        lw $a0, list($t1)
        syscall
        lw $a0, list+8
        syscall
        lw $a0, list + 8($t1)
        syscall
        lw $a0, 8 ($t0)
        syscall
        lw $a0, 0x10010004
        syscall
        lw $a0, list+-4($t1)
        syscall
        jr $ra
