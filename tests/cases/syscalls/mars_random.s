# These are the first numbers of `new java.util.Random(42)`, as MARS prints them.
# stdout: "-1170105035 63 0.6832234 0.047939305137387644"
        li $a0, 0
        li $a1, 42
        li $v0, 40
        syscall
        li $v0, 41
        syscall
        li $v0, 1
        syscall
        li $a0, ' '
        li $v0, 11
        syscall
        li $a0, 0
        li $a1, 100
        li $v0, 42
        syscall
        li $v0, 1
        syscall
        li $a0, ' '
        li $v0, 11
        syscall
        li $a0, 0
        li $v0, 43
        syscall
        mov.s $f12, $f0
        li $v0, 2
        syscall
        li $a0, ' '
        li $v0, 11
        syscall
        li $a0, 0
        li $v0, 44
        syscall
        mov.d $f12, $f0
        li $v0, 3
        syscall
        li $v0, 10
        syscall
