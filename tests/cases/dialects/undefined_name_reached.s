# status: 70
# stdout: "1"
main:   li $a0, 1
        li $v0, 1
        syscall
        jal helpr       #~ reached a use of `helpr`
helper: jr $ra
# stderr: did you mean `helper`?
