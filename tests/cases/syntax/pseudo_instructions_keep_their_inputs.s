# stdout: "32773 7 8 1800"
        .data
pair:   .word 7, 8
        .text
main:   li $t0, 5
        la $t0, 32768($t0)
        move $a0, $t0
        li $v0, 1
        syscall
        li $a0, ' '
        li $v0, 11
        syscall
        la $t0, pair
        ld $t0, ($t0)
        move $a0, $t0
        li $v0, 1
        syscall
        li $a0, ' '
        li $v0, 11
        syscall
        move $a0, $t1
        li $v0, 1
        syscall
        li $a0, ' '
        li $v0, 11
        syscall
        la $a0, pair
        ulw $a0, ($a0)
        sll $a0, $a0, 8
        addi $a0, $a0, 8
        li $v0, 1
        syscall
        jr $ra
