# status: 70
main:   li $v0, 99              #~ $v0 was set here
        syscall                 #~ there is no syscall 99
