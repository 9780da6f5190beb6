# Reads a count and that many numbers, and prints their sum.
        .data
phrase: .asciiz "The sum is "
values: .word   0:100

        .text
main:   li      $v0, 5
        syscall
        move    $a1, $v0
        li      $t0, 0
read:   beq     $t0, $a1, report
        li      $v0, 5
        syscall
        sll     $t1, $t0, 2
        sw      $v0, values($t1)
        addi    $t0, $t0, 1
        j       read
report: la      $a0, phrase
        li      $v0, 4
        syscall
        la      $a0, values
        jal     sum
        move    $a0, $v0
        li      $v0, 1
        syscall
        li      $a0, '\n'
        li      $v0, 11
        syscall
        li      $v0, 10
        syscall

# The sum of the $a1 words at $a0.
sum:    li      $v0, 0
more:   beqz    $a1, summed
        lw      $t0, 0($a0)
        add     $v0, $v0, $t0
        addi    $a0, $a0, 4
        addi    $a1, $a1, -1
        j       more
summed: jr      $ra

# The largest of the $a1 words at $a0, of which there is at least one.
        .globl  largest
largest:
        lw      $v0, 0($a0)
look:   lw      $t0, 0($a0)
        ble     $t0, $v0, next
        move    $v0, $t0
next:   addi    $a0, $a0, 4
        addi    $a1, $a1, -1
        bnez    $a1, look
        jr      $ra
