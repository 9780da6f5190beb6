# `-D` wins over the file, whichever way that defines the name.
# flags: -D A=10 -D B=2*A -D C
# stdout: "31"
        A = 1
        .eqv B 2
        li $a0, A + B + C
        li $v0, 1
        syscall
        li $v0, 10
        syscall
