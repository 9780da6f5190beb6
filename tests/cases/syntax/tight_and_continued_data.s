# stdout: "abcd 10 9"
        .data:
text:   .ascii"a" "b",
        "c"
        .asciiz "d "
space:  .asciiz " "
list:.word 1, 2,
        3
        # The list goes on after a comment.
        4
table:  .word
        # and with labels
        list
        nine
nine:   9
        .text:
main:   la $a0, text
        li $v0, 4
        syscall
        lw $t0, table
        ld $t2, ($t0)
        ld $t4, 8($t0)
        add $a0, $t2, $t3
        add $a0, $a0, $t4
        add $a0, $a0, $t5
        li $v0, 1
        syscall
        la $a0, space
        li $v0, 4
        syscall
        lw $t0, table+4
        lw $a0, ($t0)
        li $v0, 1
        syscall
        jr $ra
