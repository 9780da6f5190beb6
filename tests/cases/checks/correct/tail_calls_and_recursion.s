# Mutual recursion through jumps, under a function that saves what it should.
main:   li      $s0, 9
        li      $a0, 7
        jal     parity
        addu    $a0, $v0, $s0
        li      $v0, 1
        syscall
        li      $v0, 10
        syscall
parity: addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        sw      $s1, 4($sp)             # never set, but only copied
        move    $s1, $a0
        jal     is_even
        lw      $s1, 4($sp)
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra
is_even:
        li      $v0, 1
        beqz    $a0, done
        addiu   $a0, $a0, -1
        j       is_odd
is_odd: li      $v0, 0
        beqz    $a0, done
        addiu   $a0, $a0, -1
        j       is_even
done:   jr      $ra
