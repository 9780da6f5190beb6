# oracle: spim
# stdout: "100006"
main:   li $t0, 5
        add $t0, $t0, 1
        add $a0, $t0, 100000
        bne $t0, 6, done
        blt $a0, 70000, done
        li $v0, 1
        syscall
done:   jr $ra
