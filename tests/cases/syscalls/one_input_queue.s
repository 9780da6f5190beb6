# A character takes one byte, and what it leaves is there for the next kind of read.
# oracle: spim
# input: "ab12\nxyz\n3.5\n"
# stdout: "ab12xy|z\n|3.50000000"
        .data
buffer: .space 8
        .text
main:   li $t0, 2
chars:  li $v0, 12
        syscall
        move $a0, $v0
        li $v0, 11
        syscall
        addi $t0, $t0, -1
        bnez $t0, chars
        li $v0, 5
        syscall
        move $a0, $v0
        li $v0, 1
        syscall
        li $t0, 2
lines:  la $a0, buffer
        li $a1, 3
        li $v0, 8
        syscall
        li $v0, 4
        syscall
        li $a0, '|'
        li $v0, 11
        syscall
        addi $t0, $t0, -1
        bnez $t0, lines
        li $v0, 6
        syscall
        mov.s $f12, $f0
        li $v0, 2
        syscall
        jr $ra
