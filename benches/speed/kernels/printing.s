# Heavy printing: 1000 lines of a number and a few words, ROUNDS times.
        .data
words:  .asciiz " bytes are free\n"
        .text
main:   li    $s6, ROUNDS
        li    $s7, 0
round:  li    $s5, 1000
line:   addiu $s7, $s7, 37
        move  $a0, $s7
        jal   print_int
        la    $a0, words
        jal   print_string
        addiu $s5, $s5, -1
        bnez  $s5, line
        addiu $s6, $s6, -1
        bnez  $s6, round
        move  $a0, $s7
        j     finish
