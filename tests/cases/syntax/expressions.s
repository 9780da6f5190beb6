# stdout: "14 98 10 -1 7 12 3 "
        SIZE = 3
        .eq DOUBLE 2 * SIZE
        .data
start:  .byte 'a' + 1, '\n':SIZE
        .half -1:2
sevens: .word DOUBLE + 1 : LATER
end:
        .text
        LATER = (1 << 2) - 1
MAIN:   LI $A0, 2 + SIZE * 4; JAL show
        lb $a0, start; jal show
        lb $a0, start + SIZE; jal show
        lh $a0, start + 6; jal show
        lui $t0, %hi(sevens + 8); lw $a0, %lo(sevens + 8)($t0); jal show
        li $a0, end - sevens; jal show
        li $a0, 23 % 10 & ~0b100; jal show
        li $v0, 10
        syscall
show:   li $v0, 1
        syscall
        li $a0, ' '; li $v0, 11; syscall
        jr $ra
