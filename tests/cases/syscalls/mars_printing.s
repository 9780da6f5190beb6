# MIDI is silent, and the clock is past 2004.
# stdout: "0xfffffffe111111111111111111111111111111104294967294 1"
        li $a0, -2
        li $v0, 34
        syscall
        li $v0, 35
        syscall
        li $v0, 36
        syscall
        li $a0, 1
        li $v0, 31
        syscall
        li $v0, 33
        syscall
        li $v0, 32
        syscall
        li $a0, ' '
        li $v0, 11
        syscall
        li $v0, 30
        syscall
        sgt $a0, $a1, 255
        li $v0, 1
        syscall
        li $v0, 10
        syscall
