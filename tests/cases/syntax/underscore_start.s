# `__start` is the entry, wherever it stands.
# stdout: "2"
        li $t0, 1
__start: addi $a0, $t0, 2
        li $v0, 1
        syscall
        li $v0, 10
        syscall
