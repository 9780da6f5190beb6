# The handler prints the exception code and the bad address's last digit, and skips the fault.
# stdout: "12 4 1 13 done"
        .data
done:   .asciiz "done"
        .text
main:   li $t0, 0x7fffffff
        addi $t0, $t0, 1
        la $t0, done
        lw $t0, 1($t0)
        teq $zero, $zero
        la $a0, done
        li $v0, 4
        syscall
        jr $ra

        .kdata
code:   .word 0
        .ktext 0x80000180
        mfc0 $k0, $13
        srl $a0, $k0, 2
        sw $a0, code
        la $k1, after
        j show
after:  lw $k0, code
        la $k1, leave
        mfc0 $a0, $8
        andi $a0, $a0, 15
        beq $k0, 4, show
leave:  mfc0 $k0, $14
        addiu $k0, $k0, 4
        mtc0 $k0, $14
        eret
show:   li $v0, 1
        syscall
        li $a0, ' '
        li $v0, 11
        syscall
        jr $k1
