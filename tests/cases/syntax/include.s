# stdout: "included 42"
        .include "parts/library.s"
        .text
        .globl main
main:   say("included ")
        jal answer
        li $v0, 1
        syscall
        li $v0, 10
        syscall
