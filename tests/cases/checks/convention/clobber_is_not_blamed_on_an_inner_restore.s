# `inner` writes $s0 last, but it only puts back what `outer` left there.
main:   li      $s0, 1
        jal     outer
        li      $v0, 10
        syscall
outer:  move    $t9, $ra
        li      $s0, 2                  #! error callee-saved
        jal     inner
        jr      $t9
inner:  sw      $s0, -4($sp)
        li      $s0, 3
        lw      $s0, -4($sp)
        jr      $ra
