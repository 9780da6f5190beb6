# Nothing runs after `main`.
main:   li      $s0, 1
        addiu   $sp, $sp, -4
        jr      $ra
