# The callee uses $t0 as well.
main:   li      $t0, 0                  #~ $t0 was set here
loop:   jal     greet                   #~ the call
        addiu   $t0, $t0, 1             #! error caller-saved
        blt     $t0, 3, loop
        li      $v0, 10
        syscall
greet:  li      $t0, '*'                #~ overwritten here
        move    $a0, $t0
        li      $v0, 11
        syscall
        jr      $ra
