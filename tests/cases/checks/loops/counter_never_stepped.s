# Nothing adds to $t0.
# flags: --max-steps 500
# says: $t0 = 0, and nothing in the loop changes it
main:   li      $t0, 0
        li      $t1, 10
loop:   bge     $t0, $t1, done          #! error limit
        addiu   $t2, $t0, 1
        b       loop                    #~ the loop ends here
done:   li      $v0, 10
        syscall
