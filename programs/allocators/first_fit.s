# First fit: take the first free block that is large enough.
# After Pascal Van Hentenryck's CS31 lecture and Douglas Wilhelm Harder's notes.
#
#           +------+--------+------------------+
#   in use  | size | unused | payload          |
#           +------+--------+------------------+
#   free    | size | next   | unused           |
#           +------+--------+------------------+
#           0      4        8                  size, a multiple of 16
#
# Free blocks are never merged, so the pool crumbles into ever smaller pieces.
#
#@heap size at SIZE; header HEADER
#@heap list free_head, next at NEXT
#@heap promise aligned 8, multiple 16
#@heap helper print_free_list

SIZE    = 0                             # the whole block, in bytes
NEXT    = 4                             # the next free block, or 0
HEADER  = 8
ROUND   = 15                            # add ROUND, then keep the bits in GRAIN,
GRAIN   = -16                           # to round up to a multiple of 16

        .data
free_head:      .word   0               # the first free block, or 0
at_text:        .asciiz " at +"
arrow_text:     .asciiz " -> "
null_text:      .asciiz "null\n"

        .text
        .globl  heap_init
        .globl  new
        .globl  delete
        .globl  print_free_list

# heap_init($a0 = pool, $a1 = bytes): the pool becomes one free block.
heap_init:
        and     $a1, $a1, GRAIN
        sw      $zero, free_head
        beqz    $a1, init_done          # too small for any block
        sw      $a1, SIZE($a0)
        sw      $zero, NEXT($a0)
        sw      $a0, free_head
init_done:
        jr      $ra

# new($a0 = bytes) -> $v0 = payload, or 0 when nothing fits.
# The search follows the ADDRESS of each link, so that the first block, whose
# link is free_head itself, is no special case.
#   $a0  the size wanted    $a1  the link    $t0  the block it points at
new:
        bltz    $a0, new_fail           # 2 GiB or more: the sum would wrap
        addiu   $a0, $a0, HEADER
        addiu   $a0, $a0, ROUND
        and     $a0, $a0, GRAIN
        la      $a1, free_head
new_search:
        lw      $t0, 0($a1)
        beqz    $t0, new_fail           # the end of the list
        lw      $t1, SIZE($t0)
        bgeu    $t1, $a0, take          # it fits; take returns to our caller
        addiu   $a1, $t0, NEXT
        b       new_search
new_fail:
        li      $v0, 0
        jr      $ra

# take($a0 = size, $a1 = address of the link to a block) -> $v0 = payload.
# Hand out the front of the block; the rest takes its place on the list.
#   $t0  the block    $t1  what the link must point at    $t2  bytes left over
take:
        lw      $t0, 0($a1)
        lw      $t1, NEXT($t0)
        lw      $t2, SIZE($t0)
        subu    $t2, $t2, $a0
        beqz    $t2, take_unlink        # an exact fit leaves nothing
        sw      $a0, SIZE($t0)
        addu    $t3, $t0, $a0           # the rest starts here
        sw      $t2, SIZE($t3)
        sw      $t1, NEXT($t3)
        move    $t1, $t3
take_unlink:
        sw      $t1, 0($a1)
        addiu   $v0, $t0, HEADER
        jr      $ra

# delete($a0 = payload, or 0): put the block on the front of the list.
delete:
        beqz    $a0, delete_done
        subu    $t0, $a0, HEADER
        lw      $t1, free_head
        sw      $t1, NEXT($t0)
        sw      $t0, free_head
delete_done:
        jr      $ra

# print_free_list($a0 = pool): print each free block's size and offset.
#   $t0  the block    $t1  the pool
print_free_list:
        lw      $t0, free_head
        move    $t1, $a0
print_block:
        beqz    $t0, print_end
        lw      $a0, SIZE($t0)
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
