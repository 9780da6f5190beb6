# Lab 4: boundary tags on a ring, with a roving anchor. See handout.md.
#
# These lines let mipskit draw your heap. Leave them as they are.
#@heap blocks to pool.end - 4; size at TAG; used bit 0; header 4; footer 4
#@heap list anchor, next at NEXT, previous at PREV, ring, dummy pool.start
#@heap promise merged, smallest SMALLEST

ROVING   = 0                            # 1 makes the anchor rove (part 4)
WASTE    = 16                           # a rest below this is not split off
SMALLEST = 16                           # two tags and two links
TAG      = 0                            # the block's size, plus USED if it is
NEXT     = 4
PREV     = 8
USED     = 1

        .data
dummy:          .word   0               # the block that is always on the ring
anchor:         .word   0               # the block where a search starts

        .text
        .globl  heap_init
        .globl  new
        .globl  delete

# heap_init($a0 = pool, $a1 = bytes: a multiple of 4, at least 36). This one is
# written for you: the dummy, one free block, and a last word that says "used".
heap_init:
        sw      $a0, dummy
        sw      $a0, anchor
        li      $t0, SMALLEST
        ori     $t0, $t0, USED
        addiu   $t1, $a0, SMALLEST      # the free block
        sw      $t0, TAG($a0)
        sw      $t0, -4($t1)
        sw      $t1, NEXT($a0)
        sw      $t1, PREV($a0)
        sw      $a0, NEXT($t1)
        sw      $a0, PREV($t1)
        addu    $t2, $a0, $a1
        addiu   $t2, $t2, -4            # the last word
        sw      $t0, TAG($t2)
        subu    $t0, $t2, $t1
        sw      $t0, TAG($t1)
        sw      $t0, -4($t2)
        jr      $ra

# new($a0 = bytes) -> $v0 = payload, or 0. First fit, from the anchor.
new:
        li      $v0, 0
        bltz    $a0, new_done           # so large that rounding it would wrap
#{
#>      # TODO (part 1): work out the block's size, and search the ring.
#>      # TODO (part 1): split the block or take it whole, and tag it.
#>      # TODO (part 4): if ROVING is not 0, move the anchor.
        addiu   $a0, $a0, 11            # two tags, and 3 to round up
        and     $a0, $a0, -4
        bgeu    $a0, SMALLEST, new_start
        li      $a0, SMALLEST
new_start:
        lw      $t0, anchor
        move    $t1, $t0                # the block being tried
new_try:
        lw      $t2, TAG($t1)
        andi    $t3, $t2, USED
        bnez    $t3, new_onward         # the dummy
        bgeu    $t2, $a0, new_found
new_onward:
        lw      $t1, NEXT($t1)
        bne     $t1, $t0, new_try
        jr      $ra
new_found:
        lw      $t4, NEXT($t1)          # what will follow $t5 on the ring
        lw      $t5, PREV($t1)
        subu    $t3, $t2, $a0
        bltu    $t3, WASTE, new_unlink
        addu    $t6, $t1, $a0           # the rest
        addu    $t7, $t1, $t2
        sw      $t3, TAG($t6)
        sw      $t3, -4($t7)            # the rest's footer
        sw      $t4, NEXT($t6)
        sw      $t6, PREV($t4)
        move    $t4, $t6
        move    $t2, $a0
new_unlink:
        sw      $t4, NEXT($t5)
        sw      $t5, PREV($t4)
        addu    $t7, $t1, $t2
        ori     $t2, $t2, USED
        sw      $t2, TAG($t1)
        sw      $t2, -4($t7)
        addiu   $v0, $t1, 4
        li      $t0, ROVING
        beqz    $t0, new_done
        sw      $t4, anchor
#}
new_done:
        jr      $ra

# delete($a0 = payload, or 0): merge the block with its free neighbours, and
# link the result in just after the dummy.
delete:
#{
#>      # TODO (part 2): tag the block as free, and link it in.
#>      # TODO (part 3): before that, swallow each free neighbour.
        beqz    $a0, delete_done
        addiu   $sp, $sp, -16
        sw      $s0, 0($sp)
        sw      $s1, 4($sp)
        sw      $ra, 8($sp)
        addiu   $s0, $a0, -4            # where the merged block starts
        lw      $t0, TAG($s0)
        xori    $t0, $t0, USED
        addu    $s1, $s0, $t0           # and where it ends
        lw      $t0, -4($s0)
        andi    $t1, $t0, USED
        bnez    $t1, delete_above
        subu    $s0, $s0, $t0
        move    $a0, $s0
        jal     unlink
delete_above:
        lw      $t0, TAG($s1)
        andi    $t1, $t0, USED
        bnez    $t1, delete_link
        move    $a0, $s1
        addu    $s1, $s1, $t0
        jal     unlink                  # the block above
delete_link:
        subu    $t0, $s1, $s0
        sw      $t0, TAG($s0)
        sw      $t0, -4($s1)
        lw      $t1, dummy
        lw      $t2, NEXT($t1)
        sw      $t2, NEXT($s0)
        sw      $t1, PREV($s0)
        sw      $s0, NEXT($t1)
        sw      $s0, PREV($t2)
        lw      $ra, 8($sp)
        lw      $s1, 4($sp)
        lw      $s0, 0($sp)
        addiu   $sp, $sp, 16
delete_done:
#}
        jr      $ra

# unlink($a0 = a free block): take it off the ring. A helper that you will want.
unlink:
#{
#>      # TODO (part 3)
        lw      $t0, NEXT($a0)
        lw      $t1, PREV($a0)
        sw      $t0, NEXT($t1)
        sw      $t1, PREV($t0)
        lw      $t2, anchor
        bne     $t2, $a0, unlink_done
        sw      $t0, anchor             # it may not stay on a block that has gone
unlink_done:
#}
        jr      $ra
