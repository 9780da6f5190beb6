# oracle: spim
# stdout: "4 9"
        .data
first:  .byte 1
word:
        .word 2
        .byte 3
        .align 0
packed: .word 4
        .text
main:   la $t0, first
        la $a0, word
        subu $a0, $a0, $t0
        li $v0, 1
        syscall
        li $a0, ' '
        li $v0, 11
        syscall
        la $a0, packed
        subu $a0, $a0, $t0
        li $v0, 1
        syscall
        jr $ra
