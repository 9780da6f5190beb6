# stdout: "700"
        li $at, 110
        move $s8, $at
        subi $t0, $fp, 5
        subiu $t0, $t0, 5
        mulu $a0, $t0, 7
        li $v0, 1
        syscall
        li $v0, 10
        syscall
