# It is stored at 0 and loaded from 4.
main:   addiu   $sp, $sp, -8
        li      $t0, 1
        sw      $t0, 0($sp)             #~ the word before
        lw      $t1, 4($sp)             #~ where nothing has been stored
        beqz    $t1, done               #! error uninitialised
done:   li      $v0, 10
        syscall
