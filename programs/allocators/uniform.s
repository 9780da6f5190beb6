# Uniform allocation: equal chunks, and a list of the free ones.
# After Pascal Van Hentenryck's CS31 lecture, and written in its dialect.
#
# The list costs no memory, because its links live inside the free chunks:
#
#   free_head --> +------+--------+    +------+--------+
#                 | next | unused | -> |  0   | unused |
#                 +------+--------+    +------+--------+
#                 0      4      104
#
# A chunk in use belongs to its owner from the first byte to the last.
#
# On that course $sp points at the first FREE word of the stack, so a push is
# "sub $sp,$sp,4" followed by "sw x,4($sp)".
#
#@heap size chunksize; list free_head, next at next
#@heap init heap_init; init freelist_init, pool [$sp+4], bytes [$sp+8] * [$sp+12], block [$sp+12]
#@heap new new, bytes $a0; helper print_free_list

        .data
chunksize = 104                         # 26 words, counted in BYTES
.eq     next        0                   # offset of the link in a free chunk

free_head:      .word   0               # the first free chunk, or null
chunk_bytes:    .word   0               # the size that freelist_init was given
arrow_text:     .asciiz " -> "
null_text:      .asciiz "null\n"

        .text
        .globl  freelist_init
        .globl  heap_init
        .globl  new
        .globl  delete
        .globl  print_free_list

# freelist_init: link raw memory into a free list, in address order.
# The caller pushes the chunk size in bytes, the number of chunks and the
# pool's address, in that order, and pops them afterwards.
#   $t0  a, the chunk being linked
#   $t1  i, the number of chunks after it
#   $t2  the size of a chunk
#   $t3  the address of the next chunk
.eq     chunksz     16                  # the parameters' offsets from $sp,
.eq     numchunks   12                  # once $ra is pushed
.eq     top         8

freelist_init:
        sub     $sp,$sp,4
        sw      $ra,4($sp)              # push $ra
        lw      $t0,top($sp)
        lw      $t1,numchunks($sp)
        lw      $t2,chunksz($sp)
        sw      $t2,chunk_bytes
        sw      $0,free_head
        blez    $t1,init_done           # no chunks: the list stays empty
        sw      $t0,free_head
        sub     $t1,$t1,1
init_loop:
        beqz    $t1,init_last           # tested first, so one chunk works too
        add     $t3,$t2,$t0
        sw      $t3,next($t0)           # a.next = a + size
        move    $t0,$t3                 # a = a.next
        sub     $t1,$t1,1
        b       init_loop
init_last:
        sw      $0,next($t0)            # the last link is null
init_done:
        lw      $ra,4($sp)
        add     $sp,$sp,4               # pop $ra
        jr      $ra

# heap_init($a0 = pool, $a1 = bytes): make as many chunks as fit.
heap_init:
        sub     $sp,$sp,8               # push $ra, a word further down than
        sw      $ra,4($sp)              # usual: other callers do use 0($sp)
        li      $t0,chunksize
        divu    $a1,$t0
        mflo    $t1
        sub     $sp,$sp,4
        sw      $t0,4($sp)              # push the chunk size
        sub     $sp,$sp,4
        sw      $t1,4($sp)              # push the number of chunks
        sub     $sp,$sp,4
        sw      $a0,4($sp)              # push the pool's address
        jal     freelist_init
        add     $sp,$sp,12              # pop the three parameters
        lw      $ra,4($sp)
        add     $sp,$sp,8
        jr      $ra

# new($a0 = bytes) -> $v0 = a chunk, or 0: take the front of the list.
new:
        lw      $t0,chunk_bytes
        bgtu    $a0,$t0,new_fail        # more than a chunk holds
        lw      $v0,free_head
        beqz    $v0,new_fail            # every chunk is in use
        lw      $t0,next($v0)
        sw      $t0,free_head           # free_head = chunk.next
        jr      $ra
new_fail:
        li      $v0,0
        jr      $ra

# delete($a0 = a chunk, or 0): put it back on the front of the list.
delete:
        beqz    $a0,delete_done
        lw      $t0,free_head
        sw      $t0,next($a0)           # chunk.next = free_head
        sw      $a0,free_head           # free_head = chunk
delete_done:
        jr      $ra

# print_free_list($a0 = pool): print the numbers of the free chunks.
#   $t0  the chunk    $t1  the pool    $t2  the size of a chunk
print_free_list:
        lw      $t0,free_head
        move    $t1,$a0
        lw      $t2,chunk_bytes
print_chunk:
        beqz    $t0,print_end
        sub     $a0,$t0,$t1
        divu    $a0,$t2
        mflo    $a0
        li      $v0,1                   # print_int
        syscall
        la      $a0,arrow_text
        li      $v0,4                   # print_string
        syscall
        lw      $t0,next($t0)
        b       print_chunk
print_end:
        la      $a0,null_text
        li      $v0,4
        syscall
        jr      $ra
