# Next fit: each search of a ring of free blocks starts where the last one ended.
# Donald Knuth's algorithm, after Klaus Schleisiek-Kern's version for Forth.
#
#           +--------+-------------------------+--------+
#   in use  | length | payload                 | length |
#           +--------+------+------+-----------+--------+
#   free    | length | next | prev | unused    | length |
#           +--------+------+------+-----------+--------+
#           -4       0      4      8           length
#
# A block is known by the address of its PAYLOAD. The length counts the payload
# alone, and has its sign bit set while the block is free.
#
# The pool begins with the list head: a block that holds just the two links, is
# marked as used so that nothing merges with it, and is shorter than any request.
# It keeps the ring from ever being empty. The pool's last word is a sentinel
# that looks like a used block.
#
#@heap blocks to pool.start + (pool.size & GRAIN) - 4
#@heap size at 0, payload only; free bit 31
#@heap header 4; footer 4
#@heap list anchor, next at 4, previous at 8, ring, links to payload, dummy pool.start
#@heap promise merged
#@heap helper print_ring

LENGTH       = -4
NEXT         = 0
PREV         = 4
LENGTH_BELOW = -8                       # the lower neighbour's second length
WORD         = 4
BOTH_LENGTHS = 8
FREE         = 0x80000000
LENGTH_BITS  = 0x7fffffff
HEAD_LENGTH  = 8
MIN_LENGTH   = 12                       # more than the list head can offer
WASTE        = 50                       # a smaller rest is not worth splitting off
OVERHEAD     = 28                       # the list head, two lengths, the sentinel
MIN_POOL     = 40
ROUND        = 3                        # add ROUND, then keep the bits in GRAIN,
GRAIN        = -4                       # to round up to whole words

        .data
anchor:         .word   0               # where the next search starts
forward_text:   .asciiz "->"
backward_text:  .asciiz "<-"
at_text:        .asciiz " at +"
gap_text:       .asciiz "  "

        .text
        .globl  heap_init
        .globl  new
        .globl  delete
        .globl  print_ring

# heap_init($a0 = pool, $a1 = bytes): a ring of the list head and one block.
#   $t0  the list head
heap_init:
        and     $a1, $a1, GRAIN
        sw      $zero, anchor
        bltu    $a1, MIN_POOL, init_done
        addu    $t1, $a0, $a1
        sw      $zero, LENGTH($t1)      # the sentinel
        addiu   $t0, $a0, WORD
        sw      $t0, anchor
        li      $t1, HEAD_LENGTH
        sw      $t1, LENGTH($t0)
        sw      $t1, HEAD_LENGTH($t0)
        addiu   $a0, $t0, HEAD_LENGTH
        addiu   $a0, $a0, BOTH_LENGTHS
        subu    $a1, $a1, OVERHEAD
        move    $a2, $t0
        move    $a3, $t0
        j       make_free               # which returns to our caller
init_done:
        jr      $ra

# new($a0 = bytes) -> $v0 = payload, or 0 when nothing fits.
#   $a0  the block being tried    $a1  the length wanted    $t0  the anchor
new:
        bltz    $a0, new_fail           # 2 GiB or more: the sum would wrap
        addiu   $a1, $a0, ROUND
        and     $a1, $a1, GRAIN
        bgeu    $a1, MIN_LENGTH, new_start
        li      $a1, MIN_LENGTH
new_start:
        lw      $t0, anchor
        beqz    $t0, new_fail
        move    $a0, $t0
new_search:
        lw      $t1, LENGTH($a0)
        and     $t1, $t1, LENGTH_BITS
        bgeu    $t1, $a1, take          # take returns to our caller
        lw      $a0, NEXT($a0)
        bne     $a0, $t0, new_search    # until we have been all the way round
new_fail:
        li      $v0, 0
        jr      $ra

# take($a0 = free block, $a1 = length) -> $v0 = the block, now in use.
# The anchor moves just past it: to its rest, or else to the next on the ring.
#   $s0  the block    $s1  the length handed out
take:
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        move    $s0, $a0
        move    $s1, $a1
        lw      $t0, LENGTH($s0)
        and     $t0, $t0, LENGTH_BITS
        subu    $a1, $t0, $s1           # the bytes left over
        bltu    $a1, WASTE, take_whole
        addu    $a0, $s0, $s1
        addiu   $a0, $a0, BOTH_LENGTHS
        subu    $a1, $a1, BOTH_LENGTHS
        sw      $a0, anchor
        lw      $a2, PREV($s0)
        lw      $a3, NEXT($s0)
        jal     make_free               # the rest takes the block's place
        b       take_mark
take_whole:
        move    $s1, $t0
        sw      $s0, anchor
        jal     unlink                  # which moves the anchor on
take_mark:
        sw      $s1, LENGTH($s0)
        addu    $t0, $s0, $s1
        sw      $s1, 0($t0)
        move    $v0, $s0
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        addiu   $sp, $sp, 16
        jr      $ra

# delete($a0 = payload, or 0): swallow a free block above, then either join a
# free block below or enter the ring just behind the anchor, to be tried last.
#   $s0  the block    $s1  its length
delete:
        beqz    $a0, delete_done
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        move    $s0, $a0
        lw      $s1, LENGTH($s0)
delete_above:
        addu    $a0, $s0, $s1
        addiu   $a0, $a0, BOTH_LENGTHS
        lw      $t0, LENGTH($a0)
        bgez    $t0, delete_below       # no sign bit: in use
        and     $t0, $t0, LENGTH_BITS
        addiu   $t0, $t0, BOTH_LENGTHS
        addu    $s1, $s1, $t0
        jal     unlink
delete_below:
        lw      $t0, LENGTH_BELOW($s0)
        bgez    $t0, delete_alone
        and     $t0, $t0, LENGTH_BITS
        addiu   $t0, $t0, BOTH_LENGTHS
        subu    $s0, $s0, $t0
        addu    $s1, $s1, $t0
        lw      $a3, NEXT($s0)          # the block below keeps its place
        lw      $a2, PREV($s0)
        b       delete_link
delete_alone:
        lw      $a3, anchor
        lw      $a2, PREV($a3)
delete_link:
        move    $a0, $s0
        move    $a1, $s1
        jal     make_free
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        addiu   $sp, $sp, 16
delete_done:
        jr      $ra

# make_free($a0 = block, $a1 = length, $a2 = prev, $a3 = next): mark both ends
# as free and link the block between prev and next. A ring has no end to test for.
make_free:
        or      $t0, $a1, FREE
        sw      $t0, LENGTH($a0)
        addu    $t1, $a0, $a1
        sw      $t0, 0($t1)
        sw      $a2, PREV($a0)
        sw      $a3, NEXT($a0)
        sw      $a0, NEXT($a2)
        sw      $a0, PREV($a3)
        jr      $ra

# unlink($a0 = free block): take it off the ring, and the anchor off it.
#   $t0  the previous block    $t1  the next
unlink:
        lw      $t0, PREV($a0)
        lw      $t1, NEXT($a0)
        sw      $t1, NEXT($t0)
        sw      $t0, PREV($t1)
        lw      $t2, anchor
        bne     $t2, $a0, unlink_done
        sw      $t1, anchor
unlink_done:
        jr      $ra

# print_ring($a0 = pool): print the ring from the anchor, forwards and backwards.
print_ring:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        sw      $a0, 4($sp)
        la      $a1, forward_text
        li      $a2, NEXT
        jal     print_lap
        lw      $a0, 4($sp)
        la      $a1, backward_text
        li      $a2, PREV
        jal     print_lap
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# print_lap($a0 = pool, $a1 = title, $a2 = offset of the link to follow): print
# each block's length and offset, on one line.
#   $t0  the block    $t1  the pool    $t2  the anchor
print_lap:
        move    $t1, $a0
        move    $a0, $a1
        li      $v0, 4                  # print_string
        syscall
        lw      $t2, anchor
        move    $t0, $t2
        beqz    $t0, print_end
print_block:
        la      $a0, gap_text
        li      $v0, 4
        syscall
        lw      $a0, LENGTH($t0)
        and     $a0, $a0, LENGTH_BITS
        li      $v0, 1                  # print_int
        syscall
        la      $a0, at_text
        li      $v0, 4
        syscall
        subu    $a0, $t0, $t1
        li      $v0, 1
        syscall
        addu    $t0, $t0, $a2
        lw      $t0, 0($t0)
        bne     $t0, $t2, print_block
print_end:
        li      $a0, 10                 # a newline
        li      $v0, 11                 # print_char
        syscall
        jr      $ra
