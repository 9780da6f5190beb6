# `.word 10` is one word that holds 10.
        .data
list:   .word   10
count:  .word   2
        .text
main:   la      $t0, list
        sw      $zero, 0($t0)
        addiu   $t0, $t0, 4
        sw      $zero, 0($t0)           #! warning out-of-bounds
        li      $v0, 10
        syscall
