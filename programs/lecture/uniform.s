# Ten equal chunks on a free list: initialise, allocate, free, run out.
# The example of Pascal Van Hentenryck's CS31 lecture, for allocators/uniform.s.
# As there, $sp points at the first free word of the stack.

        .data
pool_chunks = 10
chunk_size  = 104                       # 26 words

freelist:       .word   0:260
held:           .word   0:10            # the chunks that new has given us

start_text:     .asciiz "after freelist_init:    "
three_text:     .asciiz "after three news:       "
delete_text:    .asciiz "after deleting 0 and 2: "
again_text:     .asciiz "after one more new:     "
fail_text:      .asciiz "with all ten in use:    "
eleventh_text:  .asciiz "the 11th new returns "
end_text:       .asciiz "\nafter deleting 3, 8, 5: "

        .text
        .globl  main
main:
        li      $t0,chunk_size
        sub     $sp,$sp,4
        sw      $t0,4($sp)              # push the chunk size
        li      $t0,pool_chunks
        sub     $sp,$sp,4
        sw      $t0,4($sp)              # push the number of chunks
        la      $t0,freelist
        sub     $sp,$sp,4
        sw      $t0,4($sp)              # push the pool's address
        jal     freelist_init
        add     $sp,$sp,12              # pop all three
        la      $a0,start_text
        jal     show

        jal     hold
        jal     hold
        jal     hold
        la      $a0,three_text
        jal     show

        li      $a0,0                   # the last chunk freed ends up first
        jal     release
        li      $a0,2
        jal     release
        la      $a0,delete_text
        jal     show

        jal     hold                    # and is the next to be handed out
        la      $a0,again_text
        jal     show

        li      $s0,8                   # two are in use; take the other eight
take_all:
        jal     hold
        sub     $s0,$s0,1
        bnez    $s0,take_all
        la      $a0,fail_text
        jal     show

        la      $a0,eleventh_text
        li      $v0,4                   # print_string
        syscall
        li      $a0,chunk_size
        jal     new
        move    $a0,$v0
        li      $v0,1                   # print_int
        syscall

        li      $a0,3
        jal     release
        li      $a0,8
        jal     release
        li      $a0,5
        jal     release
        la      $a0,end_text
        jal     show
        li      $v0,10                  # exit
        syscall

# hold: get a chunk, and remember it in held[its number].
hold:
        sub     $sp,$sp,4
        sw      $ra,4($sp)
        li      $a0,chunk_size
        jal     new
        la      $t0,freelist
        sub     $t0,$v0,$t0
        li      $t1,chunk_size
        divu    $t0,$t1
        mflo    $t0
        sll     $t0,$t0,2
        sw      $v0,held($t0)
        lw      $ra,4($sp)
        add     $sp,$sp,4
        jr      $ra

# release($a0 = a chunk's number): forget that chunk, and delete it.
release:
        sll     $t0,$a0,2
        lw      $a0,held($t0)
        sw      $0,held($t0)
        j       delete

# show($a0 = text): print the text, then the free list.
show:
        li      $v0,4
        syscall
        la      $a0,freelist
        j       print_free_list
