# oracle: spim
# stdout: "2"
        .data
table:  .word one, two
        .text
main:   lw $t0, table+4
        jr $t0
one:    jr $ra
two:    li $a0, 2
        li $v0, 1
        syscall
        jr $ra
