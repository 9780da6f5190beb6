# Plays a table of operations against an allocator, and prints all that a user of it can see:
# each address returned, and what each block still holds when it is given back.
# `operations` has an id and a size for each: size 0 deletes, and a size for a live id resizes.
# `resize` is `realloc`, or 0 if the allocator has none.

        .data
blocks: .space  8 * IDS                 # for each id, the address and the size

        .text
        .globl  main
#   $s0  the operation    $s1  its entry in blocks    $s2  its size
#   $s3  the old block    $s4  the new block
main:   li      $a0, POOL_BYTES
        li      $v0, 9
        syscall
        move    $a0, $v0
        li      $a1, POOL_BYTES
        jal     heap_init
        la      $s0, operations
next:   lw      $s1, 0($s0)
        bltz    $s1, done
        sll     $s1, $s1, 3
        la      $s1, blocks($s1)
        lw      $s2, 4($s0)
        addiu   $s0, $s0, 8
        lw      $s3, 0($s1)
        lw      $a1, 4($s1)
        move    $a0, $s3
        jal     print_sum
        li      $s4, 0
        beqz    $s2, release
        lw      $t0, resize
        beqz    $t0, fresh
        beqz    $s3, fresh
        move    $a0, $s3
        move    $a1, $s2
        jalr    $t0
        move    $s4, $v0
        beqz    $s4, next
        li      $s3, 0
        lw      $a1, 4($s1)
        ble     $a1, $s2, kept
        move    $a1, $s2
kept:   move    $a0, $s4
        jal     print_sum
        b       fill
fresh:  move    $a0, $s2
        jal     new
        move    $s4, $v0
        beqz    $s4, next
fill:   move    $a0, $s4
        li      $v0, 1
        syscall
        li      $t0, 0
fill_byte:
        addu    $t1, $s4, $t0
        addu    $t2, $t0, $s0
        sb      $t2, 0($t1)
        addiu   $t0, $t0, 1
        blt     $t0, $s2, fill_byte
release:
        sw      $s4, 0($s1)
        sw      $s2, 4($s1)
        beqz    $s3, next
        move    $a0, $s3
        jal     delete
        b       next
done:   li      $v0, 10
        syscall

# print_sum($a0 = a block or 0, $a1 = bytes)
print_sum:
        move    $t0, $a0
        li      $a0, 0
sum:    blez    $a1, summed
        lbu     $t1, 0($t0)
        addu    $a0, $a0, $t1
        addiu   $t0, $t0, 1
        addiu   $a1, $a1, -1
        b       sum
summed: li      $v0, 1
        syscall
        jr      $ra
