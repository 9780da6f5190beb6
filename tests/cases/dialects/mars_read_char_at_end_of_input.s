# status: 70
        li $v0, 12
        syscall         #~ `read_char` found the input at its end
