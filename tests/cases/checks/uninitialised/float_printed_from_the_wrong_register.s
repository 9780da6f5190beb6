# The syscall prints $f12.
main:   li      $t0, 1
        mtc1    $t0, $f0
        cvt.s.w $f0, $f0
        li      $v0, 2
        syscall                         #! error uninitialised
        li      $v0, 10
        syscall
