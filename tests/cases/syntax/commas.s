# oracle: spim
# stdout: "3-2"
        .data
list:   .word 1 -2 3,
        .text
main:   li, $t0 1
        addi $a0 $t0 2,
        li $v0, 1
        syscall
        lw $a0 list+4
        syscall
        jr $ra
