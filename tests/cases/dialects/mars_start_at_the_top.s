# A `main` that is not `.globl` is an ordinary label, and the first instruction is at 0x00400000.
# flags: --dialect mars -- only
# stdout: "4194304only"
top:    la $a0, top
        li $v0, 1
        syscall
main:   lw $a0, ($a1)
        li $v0, 4
        syscall
        jr $ra
