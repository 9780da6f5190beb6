# Lab 1: link raw memory into a free list. See handout.md.
# After Pascal Van Hentenryck's CS31 lecture.
#
# $sp points at the first FREE word: a push is "sub $sp,$sp,4", "sw x,4($sp)".
#
# These two lines let mipskit draw your list. Leave them as they are.
#@heap size 4 * CHUNK_WORDS; list free_head, next at next
#@heap init freelist_init, pool [$sp+4], bytes 4 * [$sp+8] * [$sp+12], block 4 * [$sp+12]

CHUNK_WORDS = 26                        # the size that pool_init asks for
.eq     next    0                       # where a free chunk keeps its link
.eq     size    16                      # where the parameters are, counted
.eq     num     12                      # from $sp once $ra is pushed
.eq     top     8

        .data
        .globl  free_head
free_head:      .word   0               # the first free chunk, or 0

        .text
        .globl  freelist_init
        .globl  pool_init

# freelist_init: the caller pushes the size of a chunk in WORDS, the number of
# chunks and the pool's address, in that order, and pops them afterwards.
#   $t0  the chunk to link    $t1  the links still to make
#   $t2  the size of a chunk  $t3  the chunk after $t0
freelist_init:
        sub     $sp,$sp,4
        sw      $ra,4($sp)              # push $ra
        lw      $t0,top($sp)
        lw      $t1,num($sp)
        lw      $t2,size($sp)
        sll     $t2,$t2,2               # words to bytes
        sw      $0,free_head
        beqz    $t1,done                # no chunks: an empty list
        sw      $t0,free_head
        sub     $t1,$t1,1
        beqz    $t1,last                # one chunk: no link to make
loop:
        add     $t3,$t0,$t2
        sw      $t3,next($t0)           # link this chunk to the one after it
        move    $t0,$t3
        sub     $t1,$t1,1
        bnez    $t1,loop
last:
        sw      $0,next($t0)            # the list ends here
done:
        lw      $ra,4($sp)
        add     $sp,$sp,4               # pop $ra
        jr      $ra

# pool_init($a0 = pool, $a1 = its length in words): call freelist_init for as
# many chunks of CHUNK_WORDS as fit.
pool_init:
#{
#>      # TODO (part 3): push $ra and the three parameters, call, and pop them.
        sub     $sp,$sp,16
        sw      $ra,16($sp)
        li      $t0,CHUNK_WORDS
        divu    $a1,$t0
        mflo    $t1
        sw      $t0,12($sp)
        sw      $t1,8($sp)
        sw      $a0,4($sp)
        jal     freelist_init
        lw      $ra,16($sp)
        add     $sp,$sp,16
#}
        jr      $ra
