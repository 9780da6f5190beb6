# Prints 4!, and then loads through a null pointer.
        .macro  print_int(%value)
        move    $a0, %value
        li      $v0, 1
        syscall
        .end_macro

        .text
main:   li      $a0, 4
        jal     factorial
        print_int($v0)
        li      $t0, 0
        lw      $t1, 0($t0)

factorial:
        addiu   $sp, $sp, -8
        sw      $ra, 4($sp)
        sw      $a0, 0($sp)
        li      $v0, 1
        blez    $a0, return
        addiu   $a0, $a0, -1
        jal     factorial
        lw      $t0, 0($sp)
        mul     $v0, $v0, $t0
return: lw      $ra, 4($sp)
        addiu   $sp, $sp, 8
        jr      $ra
