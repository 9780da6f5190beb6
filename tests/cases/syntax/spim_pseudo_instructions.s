# oracle: spim
# stdout: "1.50000000-0.25"
main:   li.s $f12, 1.5
        li $v0, 2
        syscall
        li.d $f12, -0.25
        li $v0, 3
        syscall
        jr $ra
        rfe
