# status: 70
        li $v0, 5
        syscall         #~ `read_int` found the input at its end
