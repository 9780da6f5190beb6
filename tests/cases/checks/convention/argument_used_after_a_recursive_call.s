# n is needed after the call, but is not saved.
main:   li      $a0, 3
        jal     factorial
        li      $v0, 10
        syscall
factorial:
        li      $v0, 1
        beqz    $a0, done
        addiu   $sp, $sp, -4
        sw      $ra, 0($sp)
        addiu   $a0, $a0, -1            #~ overwritten here
        jal     factorial
        mul     $v0, $v0, $a0           #! error caller-saved
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 4
done:   jr      $ra
