# Recursive calls: the 20th Fibonacci number, ROUNDS times.
        .text
main:   li    $s6, ROUNDS
        li    $s7, 0
round:  li    $a0, 20
        jal   fib
        addu  $s7, $s7, $v0
        addiu $s6, $s6, -1
        bnez  $s6, round
        move  $a0, $s7
        j     finish

fib:    move  $v0, $a0
        blt   $a0, 2, known
        addiu $sp, $sp, -12
        sw    $ra, 0($sp)
        sw    $s0, 4($sp)
        sw    $s1, 8($sp)
        move  $s0, $a0
        addiu $a0, $s0, -1
        jal   fib
        move  $s1, $v0
        addiu $a0, $s0, -2
        jal   fib
        addu  $v0, $v0, $s1
        lw    $ra, 0($sp)
        lw    $s0, 4($sp)
        lw    $s1, 8($sp)
        addiu $sp, $sp, 12
known:  jr    $ra
