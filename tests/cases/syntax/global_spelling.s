# `.global` is `.globl`, so in the MARS dialect the run starts at `main`.
# stdout: "1"
        .eqv ONE 1
        .global main
        li $v0, 10
        syscall
main:   li $a0, ONE
        li $v0, 1
        syscall
        li $v0, 10
        syscall
