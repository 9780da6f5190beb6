# The test of the count is missing.
# flags: --max-steps 500
# says: no branch leads out
main:   li      $t0, 0
loop:   addiu   $t0, $t0, 1             #~ the loop starts here
        j       loop                    #! error limit
