# stdout: "5 12 210 10 -3 4 "
        .macro show (%value)
        add $a0, $zero, %value
        li $v0, 1
        syscall
        li $a0, ' '
        li $v0, 11
        syscall
        .end_macro

        .macro show (%operation, %left, %right)
        li $t0, %left
        %operation $t0, $t0, %right
        show($t0)
        .end_macro

        .macro count_down %from
        li $t1, %from
again:  move $a0, $t1
        li $v0, 1
        syscall
        subi $t1, $t1, 1
        bgtz $t1, again
        show 0
        .end_macro

        show(5)
        show(mul, 3, 4)
        count_down 2
        count_down(1)
        show add 1 -4
        show (4)
        li $v0, 10
        syscall
