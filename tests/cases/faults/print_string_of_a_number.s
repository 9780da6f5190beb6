# status: 70
main:   li $a0, 72
        li $v0, 4
        syscall                 #~ `print_string` takes an address
