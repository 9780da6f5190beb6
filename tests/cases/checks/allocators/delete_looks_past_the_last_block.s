# The last block has no right neighbour, but its tag is read all the same.
#@heap size at 0; used bit 0; header 4; footer 4
#@heap list free_head, next at 4, previous at 8; promise merged

        .data
free_head: .word   0
pool_start: .word   0
pool_end: .word   0
        .align  3
pool:   .space  256
verbose: .word   1

        .text
main:   la      $a0, pool
        li      $a1, 256
        jal     heap_init
        li      $a0, 24
        jal     new
        move    $s0, $v0
        li      $a0, 24
        jal     new
        move    $s1, $v0
        li      $a0, 24
        jal     new
        move    $s2, $v0
        move    $a0, $s0
        jal     delete
        move    $a0, $s1
        jal     delete
        move    $a0, $s2
        jal     delete
        li      $v0, 10
        syscall

heap_init:
        move    $t0, $a0
        move    $t1, $a1
        addu    $t2, $a0, $a1
        sw      $a0, pool_start
        sw      $t2, pool_end
        b       insert

new:    addiu   $a0, $a0, 23            # add the tags, and round up
        and     $a0, $a0, -16
        lw      $t0, free_head
search: beqz    $t0, full
        lw      $t1, 0($t0)
        bgt     $t1, $a0, found
        lw      $t0, 4($t0)
        b       search
found:  subu    $t1, $t1, $a0           # the front stays free
        sw      $t1, 0($t0)
        addu    $t2, $t0, $t1
        sw      $t1, -4($t2)
        ori     $t3, $a0, 1
        sw      $t3, 0($t2)
        addu    $t4, $t2, $a0
        sw      $t3, -4($t4)
        addiu   $v0, $t2, 4
        jr      $ra
full:   li      $v0, 0
        jr      $ra

delete: addiu   $t0, $a0, -4
        lw      $t1, 0($t0)
        and     $t1, $t1, -2
        addu    $t2, $t0, $t1           # the block on the right
        lw      $t3, 0($t2)             #! warning out-of-pool
        andi    $t4, $t3, 1
        bnez    $t4, left
        addu    $t1, $t1, $t3
        lw      $t4, 4($t2)             # take it off the list
        lw      $t5, 8($t2)
        beqz    $t4, relink
        sw      $t5, 8($t4)
relink: beqz    $t5, was_first
        sw      $t4, 4($t5)
        b       left
was_first:
        sw      $t4, free_head
left:   lw      $t3, pool_start
        beq     $t0, $t3, insert
        lw      $t3, -4($t0)
        andi    $t4, $t3, 1
        bnez    $t4, insert
        subu    $t0, $t0, $t3           # it is listed already
        addu    $t1, $t1, $t3
        b       tag
insert: lw      $t2, free_head
        sw      $t2, 4($t0)
        sw      $zero, 8($t0)
        sw      $t0, free_head
        beqz    $t2, tag
        sw      $t0, 8($t2)
tag:    sw      $t1, 0($t0)             # the header
        addu    $t2, $t0, $t1
        sw      $t1, -4($t2)            # the footer
        jr      $ra
