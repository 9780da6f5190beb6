# oracle: spim
# stdout: "2.50000000"
answer: li $v0, 42
        jr $ra
main:   li.s $f12, 2.5
        li $v0, 2
        syscall
        jr $ra
