# A flag in a word that is otherwise unset, a lone byte, and a register cleared by `xor`.
main:   addiu   $sp, $sp, -8
        lw      $t0, 0($sp)
        ori     $t0, $t0, 1
        sw      $t0, 0($sp)
        lw      $t1, 0($sp)
        andi    $t1, $t1, 1
        beqz    $t1, done
        sb      $t1, 5($sp)
        lw      $t2, 4($sp)
        sw      $t2, 0($sp)
        lbu     $a0, 1($sp)
        xor     $t3, $t3, $t3
        addu    $a0, $a0, $t3
        li      $v0, 1
        syscall
done:   li      $v0, 10
        syscall
