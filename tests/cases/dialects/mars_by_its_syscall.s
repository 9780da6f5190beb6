# stdout: "0x000000012.5"
        .data
value:  .float 2.5
        .text
main:   li $a0, 1
        li $v0, 34
        syscall
        l.s $f12, value
        li $v0, 2
        syscall
        jr $ra
