# A file with no `main` starts at its first instruction.
# stdout: "7"
        li $a0, 7
        li $v0, 1
        syscall
        li $v0, 10
        syscall
