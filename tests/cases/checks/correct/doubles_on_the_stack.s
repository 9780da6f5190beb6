# Both halves are followed through memory.
        .data
half:   .double 0.5
        .text
main:   l.d     $f2, half
        addiu   $sp, $sp, -8
        s.d     $f2, 0($sp)
        l.d     $f4, 0($sp)
        add.d   $f12, $f4, $f2
        c.lt.d  $f12, $f2
        bc1t    main
        li      $v0, 3
        syscall
        li      $v0, 10
        syscall
