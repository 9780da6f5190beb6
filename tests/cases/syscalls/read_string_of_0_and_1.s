# A length of 0 writes nothing, 1 writes the terminator, and neither takes input.
# oracle: spim
# input: "new\n"
# stdout: "old textnew\n"
        .data
buffer: .asciiz "old text"
        .text
main:   move $s0, $ra
        li $a1, 0
        jal echo
        li $a1, 1
        jal echo
        li $a1, 9
        jal echo
        jr $s0
echo:   la $a0, buffer
        li $v0, 8
        syscall
        li $v0, 4
        syscall
        jr $ra
