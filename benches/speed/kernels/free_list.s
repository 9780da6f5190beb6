# First-fit searches along a scattered list of 1024 blocks, 100 searches a round.
        .data
pool:   .space 16384            # each block: size, next, two spare words
        .text
main:   la    $s0, pool
        li    $t0, 1023         # the place in the list, from its end
        li    $s1, 0            # the head
link:   li    $t1, 389
        mul   $t1, $t0, $t1
        andi  $t1, $t1, 1023
        sll   $t1, $t1, 4
        addu  $t1, $t1, $s0
        sw    $t0, 0($t1)
        sw    $s1, 4($t1)
        move  $s1, $t1
        addiu $t0, $t0, -1
        bgez  $t0, link

        li    $s6, ROUNDS
        li    $s7, 0
        li    $a0, 0
round:  li    $s5, 100
search: addiu $a0, $a0, 617
        andi  $a0, $a0, 1023
        move  $t0, $s1
walk:   lw    $t1, 0($t0)
        bgeu  $t1, $a0, found
        lw    $t0, 4($t0)
        bnez  $t0, walk
found:  subu  $t0, $t0, $s0
        addu  $s7, $s7, $t0
        addiu $s5, $s5, -1
        bnez  $s5, search
        addiu $s6, $s6, -1
        bnez  $s6, round
        move  $a0, $s7
        j     finish
