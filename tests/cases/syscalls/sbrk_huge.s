# status: 124
main:   li $a0, 0x7fffffff
        li $v0, 9
        syscall         #~ memory limit of 256 MiB
