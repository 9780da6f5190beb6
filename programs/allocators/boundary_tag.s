# Boundary tags: a freed block merges with both neighbours in constant time.
# After Pascal Van Hentenryck's CS31 lecture; the tags are Donald Knuth's idea.
#
#           +-----+-------------------------+-----+
#   in use  | tag | payload                 | tag |
#           +-----+------+------+-----------+-----+
#   free    | tag | next | prev | unused    | tag |
#           +-----+------+------+-----------+-----+
#           0     4      8      12                size, a multiple of 8
#
# A tag is the block's size, plus 1 while it is in use. The word just below a
# block is therefore a tag of its lower neighbour, and the word just above it a
# tag of its upper one. The first and last words of the pool are tags marked
# as used, so that no merge runs off either end.
#
#@heap blocks from pool.start + 4 to pool.start + (pool.size & GRAIN) - 4
#@heap size at TAG; used bit 0
#@heap header 4; footer 4
#@heap list free_head, next at NEXT, previous at PREV
#@heap promise merged, aligned 8, multiple 8, smallest MIN_BLOCK
#@heap helper print_free_list

TAG       = 0
NEXT      = 4                           # the next free block, or 0
PREV      = 8                           # the previous free block, or 0
TAG_BELOW = -4                          # the lower neighbour's last word
HEADER    = 4
BOTH_TAGS = 8
USED      = 1
MIN_BLOCK = 16                          # two tags and two links
MIN_POOL  = 24
ROUND     = 7                           # add ROUND, then keep the bits in GRAIN,
GRAIN     = -8                          # to round up to a multiple of 8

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

# heap_init($a0 = pool, $a1 = bytes): one free block between two sentinels.
heap_init:
        and     $a1, $a1, GRAIN
        sw      $zero, free_head
        bltu    $a1, MIN_POOL, init_done
        li      $t0, USED
        sw      $t0, TAG($a0)
        addu    $t1, $a0, $a1
        sw      $t0, TAG_BELOW($t1)
        addiu   $a0, $a0, HEADER
        subu    $a1, $a1, BOTH_TAGS
        li      $a2, 0
        li      $a3, 0
        j       make_free               # which returns to our caller
init_done:
        jr      $ra

# new($a0 = bytes) -> $v0 = payload, or 0 when nothing fits. First fit.
#   $a0  the block being tried    $a1  the size wanted
new:
        bltz    $a0, new_fail           # 2 GiB or more: the sum would wrap
        addiu   $a1, $a0, BOTH_TAGS
        addiu   $a1, $a1, ROUND
        and     $a1, $a1, GRAIN
        bgeu    $a1, MIN_BLOCK, new_start
        li      $a1, MIN_BLOCK
new_start:
        lw      $a0, free_head
new_search:
        beqz    $a0, new_fail
        lw      $t0, TAG($a0)           # a free block's tag is just its size
        bgeu    $t0, $a1, take          # take returns to our caller
        lw      $a0, NEXT($a0)
        b       new_search
new_fail:
        li      $v0, 0
        jr      $ra

# take($a0 = free block, $a1 = size) -> $v0 = payload.
# Hand out the front of the block; the rest takes its place on the list.
#   $s0  the block    $s1  the size handed out
take:
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        move    $s0, $a0
        move    $s1, $a1
        lw      $t0, TAG($s0)
        subu    $a1, $t0, $s1           # the bytes left over
        bltu    $a1, MIN_BLOCK, take_whole
        addu    $a0, $s0, $s1
        lw      $a2, PREV($s0)
        lw      $a3, NEXT($s0)
        jal     make_free
        b       take_tag
take_whole:
        move    $s1, $t0                # the rest could not hold its own links
        jal     unlink
take_tag:
        ori     $t0, $s1, USED
        sw      $t0, TAG($s0)
        addu    $t1, $s0, $s1
        sw      $t0, TAG_BELOW($t1)
        addiu   $v0, $s0, HEADER
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        addiu   $sp, $sp, 16
        jr      $ra

# delete($a0 = payload, or 0): swallow each free neighbour, and put the result
# on the front of the list. Two tests cover all four cases.
#   $s0  the start of the merged block    $s1  its end
delete:
        beqz    $a0, delete_done
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        subu    $s0, $a0, HEADER
        lw      $t0, TAG($s0)
        and     $t0, $t0, GRAIN         # drop the USED bit
        addu    $s1, $s0, $t0
delete_above:
        lw      $t0, TAG($s1)
        andi    $t1, $t0, USED
        bnez    $t1, delete_below
        move    $a0, $s1
        addu    $s1, $s1, $t0           # the end moves up
        jal     unlink
delete_below:
        lw      $t0, TAG_BELOW($s0)
        andi    $t1, $t0, USED
        bnez    $t1, delete_push
        subu    $s0, $s0, $t0           # the start moves down
        move    $a0, $s0
        jal     unlink
delete_push:
        move    $a0, $s0
        subu    $a1, $s1, $s0
        li      $a2, 0
        lw      $a3, free_head
        jal     make_free
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        addiu   $sp, $sp, 16
delete_done:
        jr      $ra

# make_free($a0 = block, $a1 = size, $a2 = prev, $a3 = next): tag the block as
# free and link it between prev and next, either of which may be 0.
make_free:
        sw      $a1, TAG($a0)
        addu    $t0, $a0, $a1
        sw      $a1, TAG_BELOW($t0)
        sw      $a2, PREV($a0)
        sw      $a3, NEXT($a0)
        beqz    $a3, make_free_forward
        sw      $a0, PREV($a3)
make_free_forward:
        beqz    $a2, make_free_first
        sw      $a0, NEXT($a2)
        jr      $ra
make_free_first:
        sw      $a0, free_head
        jr      $ra

# unlink($a0 = free block): take it off the list, with no search.
#   $t0  the previous block    $t1  the next
unlink:
        lw      $t0, PREV($a0)
        lw      $t1, NEXT($a0)
        beqz    $t1, unlink_forward
        sw      $t0, PREV($t1)
unlink_forward:
        beqz    $t0, unlink_first
        sw      $t1, NEXT($t0)
        jr      $ra
unlink_first:
        sw      $t1, free_head
        jr      $ra

# print_free_list($a0 = pool): print each free block's size and offset.
#   $t0  the block    $t1  the pool
print_free_list:
        lw      $t0, free_head
        move    $t1, $a0
print_block:
        beqz    $t0, print_end
        lw      $a0, TAG($t0)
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
