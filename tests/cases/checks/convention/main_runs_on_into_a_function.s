# There is no exit after the call.
# flags: --dialect mars
# says: no call to return from
main:   li      $a0, 2
        jal     double                  #~ $ra was last changed here
        move    $s0, $v0
double: addu    $v0, $a0, $a0
        jr      $ra                     #! error wrong-return
