# Bytes and strings: copy with the case swapped, measure, reverse and hash, 100 times a round.
        .data
text:   .asciiz "The Quick Brown Fox Jumps Over The Lazy Dog, While 12 Blocks Wait On The Free List."
copy:   .space 128
        .text
main:   li    $s6, ROUNDS
        li    $s7, 0
round:  li    $s5, 100
again:  la    $t0, text
        la    $t1, copy
swap:   lbu   $t2, 0($t0)
        ori   $t3, $t2, 32
        blt   $t3, 97, keep
        bgt   $t3, 122, keep
        xori  $t2, $t2, 32
keep:   sb    $t2, 0($t1)
        addiu $t0, $t0, 1
        addiu $t1, $t1, 1
        bnez  $t2, swap

        la    $t0, copy
        move  $t1, $t0
length: addiu $t1, $t1, 1
        lb    $t2, 1($t1)
        bnez  $t2, length

mirror: lb    $t2, 0($t0)
        lb    $t3, 0($t1)
        sb    $t3, 0($t0)
        sb    $t2, 0($t1)
        addiu $t0, $t0, 1
        addiu $t1, $t1, -1
        bltu  $t0, $t1, mirror

        la    $t0, copy
hash:   lbu   $t2, 0($t0)
        sll   $t3, $s7, 5
        addu  $s7, $s7, $t3
        xor   $s7, $s7, $t2
        addiu $t0, $t0, 1
        bnez  $t2, hash

        addiu $s5, $s5, -1
        bnez  $s5, again
        addiu $s6, $s6, -1
        bnez  $s6, round
        move  $a0, $s7
        j     finish
