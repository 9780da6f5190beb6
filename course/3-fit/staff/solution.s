# Lab 3: blocks of any size, and three ways to choose one. See handout.md.
#
# These two lines let mipskit draw your heap. Leave them as they are.
#@heap size at SIZE; header HEADER; list free_head, next at NEXT
#@heap promise multiple GRAIN

POLICY = 0                              # 0 first fit, 1 best fit, 2 worst fit
SIZE   = 0                              # a block's size, header included
NEXT   = 4                              # the next free block, or 0
HEADER = 8                              # the payload starts here
GRAIN  = 16                             # a power of two that divides every size

        .data
free_head:      .word   0

        .text
        .globl  heap_init
        .globl  new
        .globl  delete

# heap_init($a0 = pool, $a1 = bytes, a multiple of GRAIN above 0): one free block.
heap_init:
#{
#>      # TODO (part 1)
        sw      $a0, free_head
        sw      $zero, NEXT($a0)
        sw      $a1, SIZE($a0)
#}
        jr      $ra

# new($a0 = bytes) -> $v0 = payload, or 0. This one is written for you.
new:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        li      $v0, 0
        bltz    $a0, new_done           # so large that rounding it would wrap
        jal     block_size
        sw      $v0, 4($sp)
        move    $a0, $v0
        li      $t0, POLICY
        la      $t1, first_fit
        beq     $t0, 0, new_search
        la      $t1, best_fit
        beq     $t0, 1, new_search
        la      $t1, worst_fit
new_search:
        jalr    $t1
        beqz    $v0, new_done
        lw      $a0, 4($sp)
        move    $a1, $v0
        jal     take
new_done:
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# block_size($a0 = bytes) -> $v0 = bytes + HEADER, rounded up to a multiple of GRAIN.
block_size:
#{
#>      # TODO (part 1)
#>      li      $v0, 0
        li      $t0, GRAIN
        addiu   $v0, $a0, HEADER
        addu    $v0, $v0, $t0
        addiu   $v0, $v0, -1
        negu    $t0, $t0
        and     $v0, $v0, $t0
#}
        jr      $ra

# The three searches take $a0 = a block size, and change nothing. Each returns
# in $v0 the ADDRESS OF THE LINK to the block it chose, or 0 if none fits. That
# is the address of free_head, or of the NEXT word of the block before.

first_fit:
#{
#>      # TODO (part 1)
#>      li      $v0, 0
        la      $v0, free_head
first_try:
        lw      $t0, 0($v0)
        beqz    $t0, first_none
        lw      $t1, SIZE($t0)
        bgeu    $t1, $a0, first_done
        addiu   $v0, $t0, NEXT
        b       first_try
first_none:
        li      $v0, 0
first_done:
#}
        jr      $ra

best_fit:
        li      $v0, 0
#{
#>      # TODO (part 3)
        li      $t3, -1                 # the best size so far; none is larger
        la      $t4, free_head
best_try:
        move    $t2, $t4
        lw      $t0, 0($t2)
        beqz    $t0, best_done
        addiu   $t4, $t0, NEXT
        lw      $t1, SIZE($t0)
        bltu    $t1, $a0, best_try
        bgeu    $t1, $t3, best_try
        move    $v0, $t2
        move    $t3, $t1                # the size to beat
        bne     $t1, $a0, best_try      # nothing beats an exact fit
best_done:
#}
        jr      $ra

worst_fit:
        li      $v0, 0
#{
#>      # TODO (part 3)
        move    $t3, $a0                # the size to beat
        la      $t4, free_head
worst_try:
        move    $t2, $t4
        lw      $t0, 0($t2)
        beqz    $t0, worst_done
        addiu   $t4, $t0, NEXT
        lw      $t1, SIZE($t0)
        beq     $t1, $a0, worst_keep
        bleu    $t1, $t3, worst_try
worst_keep:
        move    $v0, $t2
        move    $t3, $t1
        bne     $t1, $a0, worst_try     # an exact fit ends the search
worst_done:
#}
        jr      $ra

# take($a0 = block size, $a1 = address of a link) -> $v0 = payload. Hand out the
# front of the block that the link points at. The rest takes its place.
take:
#{
#>      # TODO (parts 1 and 2)
#>      li      $v0, 0
        lw      $t0, 0($a1)
        addiu   $v0, $t0, HEADER
        lw      $t1, SIZE($t0)
        lw      $t2, NEXT($t0)
        sw      $t2, 0($a1)             # the whole block leaves the list
        beq     $t1, $a0, take_done
        sw      $a0, SIZE($t0)
        addu    $t0, $t0, $a0           # and its rest comes back
        subu    $t1, $t1, $a0
        sw      $t1, SIZE($t0)
        sw      $t2, NEXT($t0)
        sw      $t0, 0($a1)
take_done:
#}
        jr      $ra

# delete($a0 = payload, or 0): put the block on the front of the list.
delete:
#{
#>      # TODO (part 2)
        beqz    $a0, delete_done
        subu    $a0, $a0, HEADER
        lw      $t0, free_head
        sw      $a0, free_head
        sw      $t0, NEXT($a0)
delete_done:
#}
        jr      $ra
