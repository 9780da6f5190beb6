# Insertion sort of 400 pseudo-random words, ROUNDS times.
        .data
array:  .space 1600
        .text
main:   li    $s6, ROUNDS
        li    $s7, 0
        li    $s5, 12345
        li    $s4, 1103515245
        la    $s0, array
        addiu $s1, $s0, 1600
round:  move  $t0, $s0
fill:   mul   $s5, $s5, $s4
        addiu $s5, $s5, 12345
        srl   $t1, $s5, 8
        sw    $t1, 0($t0)
        addiu $t0, $t0, 4
        bne   $t0, $s1, fill

        addiu $t0, $s0, 4
take:   lw    $t1, 0($t0)
        move  $t2, $t0
shift:  lw    $t3, -4($t2)
        ble   $t3, $t1, place
        sw    $t3, 0($t2)
        addiu $t2, $t2, -4
        bne   $t2, $s0, shift
place:  sw    $t1, 0($t2)
        addiu $t0, $t0, 4
        bne   $t0, $s1, take

        lw    $t1, 800($s0)
        addu  $s7, $s7, $t1
        addiu $s6, $s6, -1
        bnez  $s6, round
        move  $a0, $s7
        j     finish
