# Segregated fit: a free list for each size class, boundary tags, realloc in place.
#
#           +-----+--------------------------------+
#   in use  | tag | payload                        |
#           +-----+------+------+-----------+------+
#   free    | tag | next | prev | unused    | size |
#           +-----+------+------+-----------+------+
#           0     4      8      12                 size, a multiple of 8
#
# A tag is the block's size, plus 1 if it is in use, plus 2 if the block below
# is. Only a free block is ever found from above, so only a free block needs
# its size in its last word. The pool's first word is padding, and its last is
# the tag of a used block of size 0.
#
# Class c holds the sizes whose highest bit is bit c, so it is 31 minus the
# number of leading zeros, which `clz` counts.
#
# Three habits keep the heap small:
#   - the tightest of the first few blocks in a class is taken;
#   - a request well above the recent average is cut from the top of its free
#     block and others from the bottom, so that large blocks lie together and
#     leave one large hole when they go;
#   - a block that outgrows its place moves to the bottom of a free block, with
#     the rest above it to grow into.
#
#@heap blocks from pool.start + 4 to pool.start + (pool.size & GRAIN) - 4
#@heap size at TAG; used bit 0; left used bit 1
#@heap header 4; footer 4, when free, size only
#@heap list class_heads + c words, next at NEXT, previous at PREV,
#@heap     holds 1 << c to (2 << c) - 1, for c from 4 to 30
#@heap promise merged, aligned 8, multiple 8, smallest MIN_BLOCK
#@heap helper print_classes

TAG        = 0
NEXT       = 4                          # the next free block of its class, or 0
PREV       = 8                          # the previous one, or 0
SIZE_BELOW = -4                         # a free lower neighbour's last word
HEADER     = 4
TO_TAG     = -4                         # from the payload
USED       = 1
BELOW_USED = 2
FLAGS      = 3
MIN_BLOCK  = 16
MIN_POOL   = 24
ROUND      = 11                         # a tag, and 7 to round up to 8s
GRAIN      = -8
CLASSES    = 32                         # one for each bit of `stocked`
HEADS_SIZE = 128
PROBES     = 8                          # the blocks tried in each class
MAX_STRIDE = 8192

        .data
        .align  2
class_heads:    .space  HEADS_SIZE      # each class's first free block, or 0
stocked:        .word   0               # bit c is set while class c has a block
average:        .word   0               # of the recent blocks' sizes
pool_base:      .word   0
at_text:        .asciiz " at +"
class_text:     .asciiz "  class "

        .text
        .globl  heap_init
        .globl  new
        .globl  delete
        .globl  realloc
        .globl  print_classes

# heap_init($a0 = pool, $a1 = bytes): one free block, then the sentinel.
heap_init:
        sw      $a0, pool_base
        sw      $zero, stocked
        sw      $zero, average
        li      $t0, HEADS_SIZE
init_class:
        addiu   $t0, $t0, -4
        sw      $zero, class_heads($t0)
        bnez    $t0, init_class
        and     $a1, $a1, GRAIN
        bltu    $a1, MIN_POOL, init_done
        addiu   $a0, $a0, HEADER
        addiu   $a1, $a1, -8            # the padding and the sentinel
        addu    $t0, $a0, $a1
        li      $t1, USED
        sw      $t1, TAG($t0)
        j       make_free               # which returns to our caller
init_done:
        jr      $ra

# new($a0 = bytes) -> $v0 = payload, or 0 when nothing fits.
new:
        bltz    $a0, new_fail           # 2 GiB or more: the sum would wrap
        addiu   $a0, $a0, ROUND
        srl     $a0, $a0, 3
        sll     $a0, $a0, 3
        bgeu    $a0, MIN_BLOCK, new_average
        li      $a0, MIN_BLOCK
new_average:
        lw      $t0, average
        subu    $t1, $a0, $t0
        sra     $t1, $t1, 3
        addu    $t0, $t0, $t1           # an eighth of the way to this size
        sw      $t0, average
        srl     $t1, $t0, 2
        addu    $t0, $t0, $t1
        sltu    $a1, $t0, $a0           # large: over 1.25 times the average
        j       place
new_fail:
        li      $v0, 0
        jr      $ra

# place($a0 = size, $a1 = 1 for the top of a free block) -> $v0 = payload, or 0.
#   $s0  the block    $s1  the size    $s2  whether to use the top
#   $s3  the end of the free block
place:
        addiu   $sp, $sp, -24
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        sw      $s2, 12($sp)
        sw      $s3, 16($sp)
        move    $s1, $a0
        move    $s2, $a1
        jal     find_fit
        beqz    $v0, place_done
        move    $s0, $v0
        move    $a0, $s0
        jal     unlink
        addu    $s3, $s0, $v0
        beqz    $s2, place_bottom
        move    $a0, $s0
        move    $a1, $s1
        move    $a2, $s3
        jal     gap_below
        blt     $v0, MIN_BLOCK, place_bottom
        move    $a0, $s0
        move    $a1, $v0
        addu    $s0, $s0, $v0
        jal     make_free
        li      $a3, 0
        b       place_occupy
place_bottom:
        li      $a3, BELOW_USED         # two free blocks never touch
place_occupy:
        move    $a0, $s0
        move    $a1, $s1
        move    $a2, $s3
        jal     occupy
        addiu   $v0, $s0, HEADER
place_done:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        lw      $s2, 12($sp)
        lw      $s3, 16($sp)
        addiu   $sp, $sp, 24
        jr      $ra

# gap_below($a0 = free block, $a1 = size, $a2 = the block's end) -> $v0 = the
# bytes to leave below a large request. The pool's last block is too big to use
# from the top, so there the "top" is one stride up: a sixteenth of the heap.
gap_below:
        subu    $v0, $a2, $a0           # the room to choose from
        lw      $t0, TAG($a2)
        bne     $t0, USED, gap_done     # not the sentinel
        lw      $t0, pool_base
        subu    $t0, $a0, $t0
        srl     $t0, $t0, 7
        sll     $t0, $t0, 3             # a sixteenth, as a multiple of 8
        bltu    $t0, MAX_STRIDE, gap_stride
        li      $t0, MAX_STRIDE
gap_stride:
        bgeu    $t0, $v0, gap_done
        move    $v0, $t0
gap_done:
        subu    $v0, $v0, $a1
        jr      $ra

# occupy($a0 = block, $a1 = size, $a2 = the end of the room, $a3 = BELOW_USED
# or 0): tag the block as used, and free the rest of the room if it is enough.
#   $t0  the tag of the used block at the end of the room
occupy:
        ori     $a3, $a3, USED
        lw      $t0, TAG($a2)
        ori     $t0, $t0, BELOW_USED
        addu    $t1, $a0, $a1
        subu    $t2, $a2, $t1           # the rest
        bltu    $t2, MIN_BLOCK, occupy_all
        or      $a1, $a1, $a3
        sw      $a1, TAG($a0)
        xori    $t0, $t0, BELOW_USED    # the block below that one is free
        sw      $t0, TAG($a2)
        move    $a0, $t1
        move    $a1, $t2
        j       make_free
occupy_all:
        subu    $a1, $a2, $a0
        or      $a1, $a1, $a3
        sw      $a1, TAG($a0)
        sw      $t0, TAG($a2)
        jr      $ra

# delete($a0 = payload, or 0): swallow each free neighbour.
#   $s0  the start of the merged block    $s1  its end
delete:
        beqz    $a0, delete_done
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        addiu   $s0, $a0, TO_TAG
        lw      $t0, TAG($s0)
        andi    $t1, $t0, FLAGS
        subu    $t1, $t0, $t1           # the size
        addu    $s1, $s0, $t1
        andi    $t0, $t0, BELOW_USED
        bnez    $t0, delete_above
        lw      $t0, SIZE_BELOW($s0)
        subu    $s0, $s0, $t0           # the start moves down
        move    $a0, $s0
        jal     unlink
delete_above:
        lw      $t0, TAG($s1)
        andi    $t1, $t0, USED
        bnez    $t1, delete_tell
        move    $a0, $s1
        jal     unlink
        addu    $s1, $s1, $v0           # the end moves up
        b       delete_push
delete_tell:
        xori    $t0, $t0, BELOW_USED    # the block below that one is free now
        sw      $t0, TAG($s1)
delete_push:
        move    $a0, $s0
        subu    $a1, $s1, $s0
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        addiu   $sp, $sp, 16
        j       make_free
delete_done:
        jr      $ra

# realloc($a0 = payload or 0, $a1 = bytes) -> $v0 = payload, or 0 when nothing
# fits, which leaves the old block as it was.
#   $s0  the block    $s1  the size wanted    $s2  the end of the room it has
realloc:
        bltz    $a1, new_fail
        bnez    $a0, realloc_block
        move    $a0, $a1
        j       new
realloc_block:
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        sw      $s2, 12($sp)
        addiu   $s0, $a0, TO_TAG
        addiu   $s1, $a1, ROUND
        srl     $s1, $s1, 3
        sll     $s1, $s1, 3
        bgeu    $s1, MIN_BLOCK, realloc_room
        li      $s1, MIN_BLOCK
realloc_room:
        lw      $t0, TAG($s0)
        andi    $t1, $t0, FLAGS
        subu    $t0, $t0, $t1
        addu    $a0, $s0, $t0           # the block above
        move    $s2, $a0
        lw      $t0, TAG($a0)
        andi    $t1, $t0, USED
        bnez    $t1, realloc_choose
        xori    $t0, $t0, BELOW_USED
        addu    $s2, $s2, $t0           # it is free, so it counts as room
realloc_choose:
        subu    $t0, $s2, $s0
        bltu    $t0, $s1, realloc_move
        beq     $a0, $s2, realloc_stay
        jal     unlink
realloc_stay:
        move    $a0, $s0
        move    $a1, $s1
        move    $a2, $s2
        lw      $a3, TAG($s0)
        andi    $a3, $a3, BELOW_USED
        jal     occupy
        addiu   $v0, $s0, HEADER
        b       realloc_done
realloc_move:
        move    $a0, $s1
        li      $a1, 0
        jal     place
        beqz    $v0, realloc_done
        move    $s1, $v0
        move    $a0, $s0
        move    $a1, $v0
        jal     copy_payload
        addiu   $a0, $s0, HEADER
        jal     delete
        move    $v0, $s1
realloc_done:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        lw      $s2, 12($sp)
        addiu   $sp, $sp, 16
        jr      $ra

# copy_payload($a0 = a used block, $a1 = the payload of a larger one).
copy_payload:
        lw      $t0, TAG($a0)
        and     $t0, $t0, GRAIN
        addu    $t0, $a0, $t0           # the block's end
        addiu   $a0, $a0, HEADER
copy_word:
        lw      $t1, 0($a0)
        sw      $t1, 0($a1)
        addiu   $a0, $a0, 4
        addiu   $a1, $a1, 4
        bne     $a0, $t0, copy_word
        jr      $ra

# find_fit($a0 = size) -> $v0 = a free block at least that large, or 0.
#   $a0  the size    $v0  the best block so far    $t2  the bytes it would waste
#   $t3  a bit for each stocked class still to try
#   $t4  the block being tried    $t5  the probes left
find_fit:
        clz     $t0, $a0
        xori    $t0, $t0, 31            # the class
        lw      $t3, stocked
        srlv    $t3, $t3, $t0
        sllv    $t3, $t3, $t0           # drop the classes that are too small
        li      $v0, 0
        li      $t2, -1                 # unsigned, more than any waste
find_class:
        beqz    $t3, find_done
        subu    $t0, $zero, $t3
        and     $t0, $t0, $t3           # the lowest bit alone
        xor     $t3, $t3, $t0
        clz     $t0, $t0
        xori    $t0, $t0, 31            # its number
        sll     $t0, $t0, 2
        lw      $t4, class_heads($t0)
        li      $t5, PROBES
        bnez    $t3, find_block
        li      $t5, -1                 # the last hope is searched to its end
find_block:
        lw      $t0, TAG($t4)
        xori    $t0, $t0, BELOW_USED    # always set in a free block
        bltu    $t0, $a0, find_next
        subu    $t0, $t0, $a0
        bgeu    $t0, $t2, find_next
        move    $v0, $t4
        move    $t2, $t0
        beqz    $t2, find_done          # an exact fit
find_next:
        lw      $t4, NEXT($t4)
        addiu   $t5, $t5, -1
        beqz    $t5, find_enough
        bnez    $t4, find_block
find_enough:
        beqz    $v0, find_class
find_done:
        jr      $ra

# make_free($a0 = block, $a1 = size): tag the block as free, and put it on the
# front of its class's list. The block below must be in use.
make_free:
        ori     $t0, $a1, BELOW_USED
        sw      $t0, TAG($a0)
        addu    $t0, $a0, $a1
        sw      $a1, SIZE_BELOW($t0)
        clz     $a1, $a1
        xori    $a1, $a1, 31            # the class
        sll     $t0, $a1, 2
        lw      $t1, class_heads($t0)
        sw      $a0, class_heads($t0)
        sw      $t1, NEXT($a0)
        sw      $zero, PREV($a0)
        beqz    $t1, flip_stocked       # the class was empty
        sw      $a0, PREV($t1)
        jr      $ra

# unlink($a0 = free block) -> $v0 = its size. Take it off its list.
#   $t0  the previous block    $t1  the next
unlink:
        lw      $v0, TAG($a0)
        xori    $v0, $v0, BELOW_USED    # always set in a free block
        lw      $t0, PREV($a0)
        lw      $t1, NEXT($a0)
        beqz    $t1, unlink_forward
        sw      $t0, PREV($t1)
unlink_forward:
        beqz    $t0, unlink_first
        sw      $t1, NEXT($t0)
        jr      $ra
unlink_first:
        clz     $a1, $v0
        xori    $a1, $a1, 31            # the class
        sll     $t0, $a1, 2
        sw      $t1, class_heads($t0)
        beqz    $t1, flip_stocked       # the class is empty now
        jr      $ra

# flip_stocked($a1 = a class that has gained its first block, or lost its last).
# The two routines above end here, and it returns to their caller.
flip_stocked:
        li      $t0, 1
        sllv    $t0, $t0, $a1
        lw      $t1, stocked
        xor     $t1, $t1, $t0
        sw      $t1, stocked
        jr      $ra

# print_classes(): print a line for each free block: class, size and offset.
#   $t0  the class    $t1  the block
print_classes:
        li      $t0, 0
print_class:
        sll     $t1, $t0, 2
        lw      $t1, class_heads($t1)
print_block:
        beqz    $t1, print_larger
        la      $a0, class_text
        li      $v0, 4                  # print_string
        syscall
        move    $a0, $t0
        li      $v0, 1                  # print_int
        syscall
        li      $a0, ':'
        li      $v0, 11                 # print_char
        syscall
        li      $a0, ' '
        syscall
        lw      $a0, TAG($t1)
        and     $a0, $a0, GRAIN
        li      $v0, 1
        syscall
        la      $a0, at_text
        li      $v0, 4
        syscall
        lw      $a0, pool_base
        subu    $a0, $t1, $a0
        li      $v0, 1
        syscall
        li      $a0, 10                 # a newline
        li      $v0, 11
        syscall
        lw      $t1, NEXT($t1)
        b       print_block
print_larger:
        addiu   $t0, $t0, 1
        bne     $t0, CLASSES, print_class
        jr      $ra
