# oracle: spim
# stdout: "114"
        .data
pair:   .word 20, 3
copy:   .space 8
        .text
main:   move $s0, $ra
        la $t9, show
        li $a0, 0
        addi $a0, 1
        jal $t9
        jal $ra, $t9
        ld $t0, pair
        sd $t0, copy
        lw $t2, copy+4
        addi $t2, 2
        div $a0, $t0, $t2
        jalr $t9
        j $s0
show:   li $v0, 1
        syscall
        j $ra
