# Each branch that is wrongly taken, or wrongly not, ends the run early.
# stdout: "1"
main:   li $t0, -1
        li $t1, 1
        li $t2, 0x7fffffff
        li $t3, 0x80000000
        bltu $t0, $t1, done
        bleu $t0, $t1, done
        bgtu $t1, $t0, done
        bgeu $t1, $t0, done
        bgtu $t0, 0xffffffff, done
        bgt $t2, 0x7fffffff, done
        ble $t2, 32767, done
        bgt $t3, -32768, done
        ble $t3, 0, last
        b done
last:   li $a0, 1
        li $v0, 1
        syscall
done:   jr $ra
