# stdout: "30"
        .eqv TEN 10
        .eqv TOTAL $a0
        .eqv ADD_TEN addi TOTAL, TOTAL, TEN
start:  .eqv PRINT li $v0, 1
        li TOTAL, TEN
        ADD_TEN
        ADD_TEN
        PRINT
        syscall
        li $v0, 10
        syscall
