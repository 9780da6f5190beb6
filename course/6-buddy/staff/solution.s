# Lab 6: the buddy system, with a free list for each size. See handout.md.
#
# These lines let mipskit draw your heap. Leave them as they are.
#@heap size at TAG; used bit 0; header HEADER; promise buddies, smallest SMALLEST
#@heap list heads + k words, next at NEXT, previous at PREV, holds 1 << k, for k from 4 to 30

SMALLEST = 32                           # a power of two, at least 16
TAG      = 0                            # the block's size, plus USED if it is
NEXT     = 4
PREV     = 8
HEADER   = 4
USED     = 1

        .data
pool_start:     .word   0
pool_size:      .word   0
heads:          .word   0:32            # word k heads the blocks of 2^k bytes

        .text
        .globl  heap_init
        .globl  new
        .globl  delete

# block_size($a0 = bytes, below 2^30) -> $v0 = the least power of two that holds
# them and the header, and is at least SMALLEST.
block_size:
        li      $v0, SMALLEST
#{
#>      # TODO (part 1)
        addiu   $a0, $a0, HEADER
size_try:
        bgeu    $v0, $a0, size_done
        sll     $v0, $v0, 1
        b       size_try
size_done:
#}
        jr      $ra

# buddy_of($a0 = block, $a1 = its size) -> $v0 = the address of its buddy.
buddy_of:
#{
#>      # TODO (part 1)
#>      li      $v0, 0
        lw      $t0, pool_start
        subu    $v0, $a0, $t0
        xor     $v0, $v0, $a1
        addu    $v0, $v0, $t0
#}
        jr      $ra

# new($a0 = bytes) -> $v0 = payload, or 0. $s0 to $s2 are yours to use.
new:
        addiu   $sp, $sp, -16
        sw      $s0, 0($sp)
        sw      $s1, 4($sp)
        sw      $s2, 8($sp)
        sw      $ra, 12($sp)
        li      $v0, 0
        lw      $t0, pool_size
        bgeu    $a0, $t0, leave
#{
#>      # TODO (part 2): find the smallest size that has a free block.
#>      # TODO (part 2): halve that block until it is the size wanted.
        jal     block_size
        move    $s0, $v0                # the size wanted
        move    $s1, $v0                # the size in hand
new_look:
        li      $v0, 0
        lw      $t0, pool_size
        bgtu    $s1, $t0, leave
        move    $a0, $s1
        jal     list_first
        bnez    $v0, new_found
        sll     $s1, $s1, 1
        b       new_look
new_found:
        move    $s2, $v0
        move    $a0, $s2
        jal     list_remove
new_halve:
        beq     $s1, $s0, new_tag
        srl     $s1, $s1, 1
        addu    $a0, $s2, $s1           # the upper half stays free
        move    $a1, $s1
        jal     list_add
        b       new_halve
new_tag:
        ori     $t0, $s0, USED
        sw      $t0, TAG($s2)
        addiu   $v0, $s2, HEADER
#}
        b       leave

# delete($a0 = payload, or 0). $s0 to $s2 are yours to use.
delete:
        addiu   $sp, $sp, -16
        sw      $ra, 12($sp)
        sw      $s2, 8($sp)
        sw      $s1, 4($sp)
        sw      $s0, 0($sp)
        beqz    $a0, leave
#{
#>      # TODO (part 3): merge for as long as the buddy is free and whole.
        subu    $s0, $a0, HEADER        # the block
        lw      $s1, TAG($s0)
        xori    $s1, $s1, USED          # its size
delete_merge:
        lw      $t0, pool_size
        beq     $s1, $t0, delete_add    # the whole pool has no buddy
        move    $a0, $s0
        move    $a1, $s1
        jal     buddy_of
        lw      $t0, TAG($v0)
        bne     $t0, $s1, delete_add    # in use, or split
        move    $a0, $v0
        bltu    $s0, $v0, delete_join
        move    $s0, $v0                # the pair starts at the lower one
delete_join:
        jal     list_remove
        sll     $s1, $s1, 1
        b       delete_merge
delete_add:
        move    $a0, $s0
        move    $a1, $s1
        jal     list_add
#}
leave:
        lw      $s0, 0($sp)
        lw      $s1, 4($sp)
        lw      $s2, 8($sp)
        lw      $ra, 12($sp)
        addiu   $sp, $sp, 16
        jr      $ra

# The rest is written for you.

# heap_init($a0 = pool, $a1 = bytes: a power of two, at least SMALLEST).
heap_init:
        sw      $a0, pool_start
        sw      $a1, pool_size
        li      $t0, 128
init_clear:
        addiu   $t0, $t0, -4
        sw      $zero, heads($t0)
        bnez    $t0, init_clear
        j       list_add

# list_add($a0 = block, $a1 = size): tag the block as free, and list it.
list_add:
        sw      $a1, TAG($a0)
        clz     $t0, $a1
        xori    $t0, $t0, 31            # k
        sll     $t0, $t0, 2
        lw      $t1, heads($t0)
        sw      $a0, heads($t0)
        sw      $t1, NEXT($a0)
        sw      $zero, PREV($a0)
        beqz    $t1, add_done
        sw      $a0, PREV($t1)
add_done:
        jr      $ra

# list_first($a0 = size) -> $v0 = the first free block of that size, or 0.
list_first:
        clz     $t0, $a0
        xori    $t0, $t0, 31
        sll     $t0, $t0, 2
        lw      $v0, heads($t0)
        jr      $ra

# list_remove($a0 = a free block): take it off its list.
list_remove:
        lw      $t1, NEXT($a0)
        lw      $t2, PREV($a0)
        beqz    $t1, remove_forward
        sw      $t2, PREV($t1)
remove_forward:
        beqz    $t2, remove_first
        sw      $t1, NEXT($t2)
        jr      $ra
remove_first:
        lw      $t0, TAG($a0)
        clz     $t0, $t0
        xori    $t0, $t0, 31
        sll     $t0, $t0, 2
        sw      $t1, heads($t0)
        jr      $ra
