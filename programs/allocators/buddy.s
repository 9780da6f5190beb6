# The buddy system: blocks are split in halves, and merge only with their other half.
# After the buddy allocator of the ExpL compiler project (NIT Calicut).
#
# Sizes and places are counted in WORDS. A block's size is a power of two, at
# least 8, and its index is a multiple of its size. Its buddy is therefore at
# index XOR size.
#
#           +------+------------------+
#   block   | size | payload          |
#           +------+------------------+
#   word    0      1                  size
#
# The first eighth of the pool holds one table of free blocks for each size.
# Two buddies are never both free, so in a pool of N words the table for size S
# needs N / 2S slots. It also starts at word N / 2S, which packs the tables with
# no gaps. A slot holds a block's index; the empty slots, 0, come last. For N = 64:
#
#   word    0    1    2    4         8        16       32               64
#           +----+----+----+---------+--------+--------+----------------+
#           |    | 32 | 16 | 8       | block  | block  | block          |
#           +----+----+----+---------+--------+--------+----------------+
#                 the tables
#
#@heap blocks from [first_block] to pool.start + [pool_words] words
#@heap size at SIZE, in words; header HEADER
#@heap table pool.start + [pool_words] / (2*s) words, slots [pool_words] / (2*s),
#@heap     packed, links in words, holds s words, for s from 8 to [pool_words] / 2 doubling
#@heap promise buddies
#@heap helper print_tables

SIZE      = 0
HEADER    = 4
MIN_WORDS = 8
MIN_POOL  = 16

        .data
pool_base:      .word   0
pool_words:     .word   0               # N
first_block:    .word   0               # the address just past the tables
at_text:        .asciiz " at "
gap_text:       .asciiz "  "

        .text
        .globl  heap_init
        .globl  new
        .globl  delete
        .globl  print_tables

# heap_init($a0 = pool, $a1 = bytes): clear the tables, and cut the rest into
# the largest blocks there can be. The pool is rounded down to a power of two.
#   $s0  a block's size, which here is also its index    $s1  N
heap_init:
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        sw      $a0, pool_base
        sw      $a0, first_block
        sw      $zero, pool_words
        srl     $a1, $a1, 2
        bltu    $a1, MIN_POOL, init_done
        clz     $t0, $a1
        li      $s1, 0x80000000
        srlv    $s1, $s1, $t0           # keep only the highest bit
        sw      $s1, pool_words
        srl     $s0, $s1, 3
        bgeu    $s0, MIN_WORDS, init_tables
        li      $s0, MIN_WORDS          # a tiny pool gives up one whole block
init_tables:
        sll     $t0, $s0, 2
        addu    $t0, $a0, $t0
        sw      $t0, first_block
init_clear:
        sw      $zero, 0($a0)
        addiu   $a0, $a0, 4
        bne     $a0, $t0, init_clear
init_block:
        move    $a0, $s0
        move    $a1, $s0
        jal     add_block
        sll     $s0, $s0, 1
        bne     $s0, $s1, init_block
init_done:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        addiu   $sp, $sp, 16
        jr      $ra

# new($a0 = bytes) -> $v0 = payload, or 0 when nothing fits. Take the smallest
# free block that is large enough, and halve it until it is just right.
#   $s0  the size wanted    $s1  the size in hand    $s2  that block's index
new:
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        sw      $s2, 12($sp)
        bltz    $a0, new_fail           # 2 GiB or more: the sum would wrap
        addiu   $t0, $a0, 7
        srl     $t0, $t0, 2             # whole words, and one for the size
        li      $s0, MIN_WORDS
new_round:
        move    $s1, $s0
        bgeu    $s0, $t0, new_search
        sll     $s0, $s0, 1
        b       new_round
new_larger:
        sll     $s1, $s1, 1
new_search:
        lw      $t0, pool_words
        bgeu    $s1, $t0, new_fail
        move    $a0, $s1
        jal     table_for
        lw      $s2, 0($v0)
        beqz    $s2, new_larger         # that table is empty
        move    $a0, $s1
        move    $a1, $s2
        jal     remove_block
new_split:
        beq     $s1, $s0, new_found
        srl     $s1, $s1, 1
        move    $a0, $s1
        addu    $a1, $s2, $s1           # the upper half stays free
        jal     add_block
        b       new_split
new_found:
        lw      $t0, pool_base
        sll     $t1, $s2, 2
        addu    $t0, $t0, $t1
        sw      $s0, SIZE($t0)
        addiu   $v0, $t0, HEADER
        b       new_done
new_fail:
        li      $v0, 0
new_done:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        lw      $s2, 12($sp)
        addiu   $sp, $sp, 16
        jr      $ra

# delete($a0 = payload, or 0): merge with the buddy for as long as it is free.
#   $s0  the block's size    $s1  its index
delete:
        beqz    $a0, delete_done
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        subu    $t0, $a0, HEADER
        lw      $s0, SIZE($t0)
        lw      $t1, pool_base
        subu    $s1, $t0, $t1
        srl     $s1, $s1, 2
delete_merge:
        move    $a0, $s0
        xor     $a1, $s1, $s0           # the buddy's index
        jal     remove_block
        beqz    $v0, delete_add         # in use, or split
        not     $t0, $s0
        and     $s1, $s1, $t0           # the pair starts at the lower index
        sll     $s0, $s0, 1
        b       delete_merge
delete_add:
        move    $a0, $s0
        move    $a1, $s1
        jal     add_block
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        addiu   $sp, $sp, 16
delete_done:
        jr      $ra

# table_for($a0 = size) -> $v0 = the table's first slot, $v1 = just past its last.
table_for:
        lw      $t0, pool_words
        sll     $t0, $t0, 1
        divu    $t0, $a0
        mflo    $t0                     # N / 2S words, in bytes
        lw      $v0, pool_base
        addu    $v0, $v0, $t0
        addu    $v1, $v0, $t0
        jr      $ra

# add_block($a0 = size, $a1 = index): write the block's size, and enter the
# block in the first empty slot of its table.
add_block:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        sw      $a1, 4($sp)
        lw      $t0, pool_base
        sll     $t1, $a1, 2
        addu    $t0, $t0, $t1
        sw      $a0, SIZE($t0)
        jal     table_for
add_search:
        lw      $t0, 0($v0)
        addiu   $v0, $v0, 4
        bnez    $t0, add_search
        lw      $t0, 4($sp)
        sw      $t0, -4($v0)
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# remove_block($a0 = size, $a1 = index) -> $v0 = 0 if the block is not in its
# table. If it is, the table's last entry moves into its slot.
#   $t0  the slot being read    $t1  the index sought    $t3  the last entry seen
remove_block:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        sw      $a1, 4($sp)
        jal     table_for
        lw      $t1, 4($sp)
        move    $t0, $v0
        li      $v0, 0                  # the slot that holds it, once found
remove_search:
        lw      $t2, 0($t0)
        beqz    $t2, remove_fill        # no more entries
        move    $t3, $t2
        bne     $t2, $t1, remove_next
        move    $v0, $t0
remove_next:
        addiu   $t0, $t0, 4
        bne     $t0, $v1, remove_search
remove_fill:
        beqz    $v0, remove_done
        sw      $t3, 0($v0)
        sw      $zero, -4($t0)
remove_done:
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# print_tables(): print the size and index of every free block, smallest first.
#   $s0  the size    $t0  the slot    $t1  the end of the table
print_tables:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        li      $s0, MIN_WORDS
print_table:
        lw      $t0, pool_words
        bgeu    $s0, $t0, print_end
        move    $a0, $s0
        jal     table_for
        move    $t0, $v0
        move    $t1, $v1
print_slot:
        lw      $t2, 0($t0)
        beqz    $t2, print_larger
        la      $a0, gap_text
        li      $v0, 4                  # print_string
        syscall
        move    $a0, $s0
        li      $v0, 1                  # print_int
        syscall
        la      $a0, at_text
        li      $v0, 4
        syscall
        move    $a0, $t2
        li      $v0, 1
        syscall
        addiu   $t0, $t0, 4
        bne     $t0, $t1, print_slot
print_larger:
        sll     $s0, $s0, 1
        b       print_table
print_end:
        li      $a0, 10                 # a newline
        li      $v0, 11                 # print_char
        syscall
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        addiu   $sp, $sp, 8
        jr      $ra
