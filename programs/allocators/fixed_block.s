# Fixed blocks of eight words, linked by word index instead of by address.
# After the fixed-size allocator of the ExpL compiler project (NIT Calicut).
#
#   word    0         8         16                1016      1024
#           +---+-----+----+----+----+----+       +----+----+
#           | 8 |     | 16 |    | 24 |    |  ...  | -1 |    |
#           +---+-----+----+----+----+----+       +----+----+
#           reserved  free      free              free
#
# Block 0 is never handed out: its first word is the head of the list. A link
# counts words from the start of the pool, and -1 ends the list, so the pool
# holds no address and would work wherever it was put.
#
#@heap size BLOCK_BYTES; blocks from pool.start + BLOCK_BYTES
#@heap list pool.start, next at NEXT, links in words, ends with NONE
#@heap new new, bytes $a0; helper print_free_list

HEAD        = 0                         # in block 0: the first free block
NEXT        = 0                         # in a free block: the next one
NONE        = -1
BLOCK_WORDS = 8
BLOCK_BYTES = 32
GRAIN       = -8                        # keeps a whole number of blocks

        .data
pool_base:      .word   0               # the pool's address, or 0 with no pool
arrow_text:     .asciiz " -> "
more_text:      .asciiz "...\n"
none_text:      .asciiz "-1\n"

        .text
        .globl  heap_init
        .globl  new
        .globl  delete
        .globl  print_free_list

# heap_init($a0 = pool, $a1 = bytes): link every block to the one after it.
# That makes block 0's link the head, with no extra step.
#   $a0  the block    $t0  the index of the next    $t1  the index past the last
heap_init:
        sw      $zero, pool_base
        bltu    $a1, BLOCK_BYTES, init_done
        sw      $a0, pool_base
        srl     $t1, $a1, 2
        and     $t1, $t1, GRAIN
        li      $t0, BLOCK_WORDS
init_loop:
        beq     $t0, $t1, init_last
        sw      $t0, NEXT($a0)
        addiu   $a0, $a0, BLOCK_BYTES
        addiu   $t0, $t0, BLOCK_WORDS
        b       init_loop
init_last:
        li      $t0, NONE
        sw      $t0, NEXT($a0)
init_done:
        jr      $ra

# new($a0 = bytes) -> $v0 = a block's address, or 0: take the front of the list.
#   $t0  the pool
new:
        bgtu    $a0, BLOCK_BYTES, new_fail
        lw      $t0, pool_base
        beqz    $t0, new_fail
        lw      $t1, HEAD($t0)
        beq     $t1, NONE, new_fail
        sll     $t1, $t1, 2
        addu    $v0, $t0, $t1           # address = pool + 4 * index
        lw      $t1, NEXT($v0)
        sw      $t1, HEAD($t0)
        jr      $ra
new_fail:
        li      $v0, 0
        jr      $ra

# delete($a0 = a block's address, or 0): clear it, and put it on the front.
#   $t0  the pool    $t1  the word being cleared
delete:
        beqz    $a0, delete_done
        addiu   $t1, $a0, BLOCK_BYTES
delete_clear:
        addiu   $t1, $t1, -4
        sw      $zero, 0($t1)
        bne     $t1, $a0, delete_clear
        lw      $t0, pool_base
        lw      $t1, HEAD($t0)
        sw      $t1, NEXT($a0)
        subu    $t1, $a0, $t0
        srl     $t1, $t1, 2             # index = (address - pool) / 4
        sw      $t1, HEAD($t0)
delete_done:
        jr      $ra

# print_free_list($a0 = the most to print): print the first indices on the list.
#   $t0  the pool    $t1  the index    $t2  how many more may be printed
print_free_list:
        move    $t2, $a0
        lw      $t0, pool_base
        lw      $t1, HEAD($t0)
print_block:
        la      $a0, none_text
        beq     $t1, NONE, print_end
        la      $a0, more_text
        beqz    $t2, print_end
        move    $a0, $t1
        li      $v0, 1                  # print_int
        syscall
        la      $a0, arrow_text
        li      $v0, 4                  # print_string
        syscall
        sll     $t1, $t1, 2
        addu    $t1, $t0, $t1
        lw      $t1, NEXT($t1)
        addiu   $t2, $t2, -1
        b       print_block
print_end:
        li      $v0, 4
        syscall
        jr      $ra
