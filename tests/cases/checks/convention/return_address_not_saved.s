# The inner call overwrites $ra, so `outer` returns into itself.
main:   jal     outer                   #~ should return to just after
        li      $v0, 10
        syscall
outer:  jal     inner                   #~ $ra was last changed here
        jr      $ra                     #! error wrong-return
inner:  jr      $ra
