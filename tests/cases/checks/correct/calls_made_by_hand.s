# A return address from `la`, a `jal` used as a jump, and a jump table.
        .data
table:  .word   back
        .text
main:   la      $ra, after
        j       leaf
after:  jal     outer
        li      $v0, 10
        syscall
outer:  move    $t9, $ra
        jal     onward
onward: lw      $t0, table
        jr      $t0
back:   move    $ra, $t9
leaf:   jr      $ra
