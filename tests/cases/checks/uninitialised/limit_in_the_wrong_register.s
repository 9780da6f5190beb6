# The limit is put in $t1, but $t2 is tested.
# says: $t2 is not initialised
main:   li      $t0, 0
        li      $t1, 10
loop:   addiu   $t0, $t0, 1
        blt     $t0, $t2, loop          #! error uninitialised
        li      $v0, 10
        syscall
