# Address order: a sorted free list finds a block's free neighbours without tags.
# After an article on MALLOC and FREE for the PDP-11, with its mistakes mended.
#
#           +------+--------------------+
#   in use  | size | payload            |
#           +------+------+-------------+
#   free    | size | next | unused      |
#           +------+------+-------------+
#           0      4      8             4 + size
#
# The size counts the payload alone. The pool begins with a dummy block of one
# word, which is never handed out and never merged. Thanks to it every real
# block has a block before it on the list.
#
#@heap size at SIZE, payload only; header HEADER
#@heap list free_head, next at NEXT, dummy pool.start
#@heap promise merged, sorted
#@heap helper print_free_list

SIZE      = 0                           # the payload, in bytes
NEXT      = 4                           # the next free block up, or 0
HEADER    = 4
MIN_SIZE  = 4                           # room for the link
MIN_BLOCK = 8
MIN_POOL  = 16
ROUND     = 3                           # add ROUND, then keep the bits in GRAIN,
GRAIN     = -4                          # to round up to whole words

        .data
free_head:      .word   0               # the dummy block, or 0 with no pool
at_text:        .asciiz " at +"
arrow_text:     .asciiz " -> "
null_text:      .asciiz "null\n"

        .text
        .globl  heap_init
        .globl  new
        .globl  delete
        .globl  print_free_list

# heap_init($a0 = pool, $a1 = bytes): the dummy, then one free block.
heap_init:
        and     $a1, $a1, GRAIN
        sw      $zero, free_head
        bltu    $a1, MIN_POOL, init_done
        sw      $a0, free_head
        li      $t0, MIN_SIZE
        sw      $t0, SIZE($a0)
        addiu   $t1, $a0, MIN_BLOCK     # the first real block
        sw      $t1, NEXT($a0)
        subu    $t0, $a1, MIN_BLOCK
        subu    $t0, $t0, HEADER
        sw      $t0, SIZE($t1)
        sw      $zero, NEXT($t1)
init_done:
        jr      $ra

# new($a0 = bytes) -> $v0 = payload, or 0 when nothing fits. First fit.
#   $a0  the size wanted    $t0  the block being tried    $t1  the one before it
#   $t2  bytes to spare     $t3  what will follow $t1 on the list
new:
        bltz    $a0, new_fail           # 2 GiB or more: the sum would wrap
        addiu   $a0, $a0, ROUND
        and     $a0, $a0, GRAIN
        bnez    $a0, new_start
        li      $a0, MIN_SIZE
new_start:
        lw      $t0, free_head
        beqz    $t0, new_fail
new_search:
        move    $t1, $t0
        lw      $t0, NEXT($t1)
        beqz    $t0, new_fail
        lw      $t2, SIZE($t0)
        bltu    $t2, $a0, new_search    # too small
        addiu   $v0, $t0, HEADER
        lw      $t3, NEXT($t0)
        subu    $t2, $t2, $a0
        bltu    $t2, MIN_BLOCK, new_unlink      # too little to split: give it all
        sw      $a0, SIZE($t0)
        addu    $t4, $v0, $a0           # the rest starts here
        subu    $t2, $t2, HEADER        # and needs a header of its own
        sw      $t2, SIZE($t4)
        sw      $t3, NEXT($t4)
        move    $t3, $t4
new_unlink:
        sw      $t3, NEXT($t1)
        jr      $ra
new_fail:
        li      $v0, 0
        jr      $ra

# delete($a0 = payload, or 0): link the block in at its place in the order,
# then merge it with the free blocks on either side if they touch it.
#   $t0  the block    $t1  the free block below it    $t2  the one above, or 0
delete:
        beqz    $a0, delete_done
        subu    $t0, $a0, HEADER
        lw      $t2, free_head
delete_search:
        move    $t1, $t2
        lw      $t2, NEXT($t1)
        beqz    $t2, delete_link        # it lies above every free block
        bltu    $t2, $t0, delete_search
delete_link:
        sw      $t2, NEXT($t0)
        sw      $t0, NEXT($t1)
delete_above:
        lw      $t3, SIZE($t0)
        addiu   $t3, $t3, HEADER
        addu    $t4, $t0, $t3           # where this block ends
        bne     $t4, $t2, delete_below
        lw      $t4, SIZE($t2)
        addu    $t3, $t3, $t4           # two payloads and the header between
        sw      $t3, SIZE($t0)
        lw      $t2, NEXT($t2)
        sw      $t2, NEXT($t0)          # skip the swallowed block
delete_below:
        lw      $t3, free_head
        beq     $t1, $t3, delete_done   # the dummy swallows nothing
        lw      $t3, SIZE($t1)
        addiu   $t3, $t3, HEADER
        addu    $t4, $t1, $t3           # where the block below ends
        bne     $t4, $t0, delete_done
        lw      $t4, SIZE($t0)
        addu    $t3, $t3, $t4
        sw      $t3, SIZE($t1)
        sw      $t2, NEXT($t1)          # skip this block, now swallowed
delete_done:
        jr      $ra

# print_free_list($a0 = pool): print each free block's payload in WORDS, and
# its offset in bytes.
#   $t0  the block    $t1  the pool
print_free_list:
        lw      $t0, free_head
        move    $t1, $a0
print_block:
        beqz    $t0, print_end
        lw      $a0, SIZE($t0)
        srl     $a0, $a0, 2
        li      $v0, 1                  # print_int
        syscall
        la      $a0, at_text
        li      $v0, 4                  # print_string
        syscall
        subu    $a0, $t0, $t1
        li      $v0, 1
        syscall
        la      $a0, arrow_text
        li      $v0, 4
        syscall
        lw      $t0, NEXT($t0)
        b       print_block
print_end:
        la      $a0, null_text
        li      $v0, 4
        syscall
        jr      $ra
