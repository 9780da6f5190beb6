# An implicit list that grows by sbrk, with its own names and registers.
# `alloc` takes its size on the stack, and returns a block in $v1, or -1 in $v0.
#
#@heap pool sbrk; size at 0; used bit 0; header 4
#@heap init setup
#@heap new alloc, bytes [$sp+4], result $v1, fails -1
#@heap delete release, address $a2

LARGEST = 4000

        .data
low:    .word   0
high:   .word   0

        .text
setup:
        li      $a0, 0
        li      $v0, 9                  # sbrk
        syscall
        sw      $v0, low
        sw      $v0, high
        jr      $ra

alloc:
        lw      $a0, 4($sp)
        li      $v0, -1
        bgtu    $a0, LARGEST, done
        addiu   $a0, $a0, 11
        and     $a0, $a0, -4
        lw      $v0, low
        lw      $t1, high
search:
        beq     $v0, $t1, grow
        lw      $t0, 0($v0)
        andi    $t2, $t0, 1
        bnez    $t2, skip
        bgeu    $t0, $a0, take
skip:
        and     $t0, $t0, -2
        addu    $v0, $v0, $t0
        b       search
grow:
        li      $v0, 9
        syscall
        addu    $t1, $v0, $a0
        sw      $t1, high
        move    $t0, $a0
take:
        ori     $t0, $t0, 1
        sw      $t0, 0($v0)
        addiu   $v1, $v0, 4
done:
        jr      $ra

release:
        beqz    $a2, done
        lw      $t0, -4($a2)
        xori    $t0, $t0, 1
        sw      $t0, -4($a2)
        jr      $ra
