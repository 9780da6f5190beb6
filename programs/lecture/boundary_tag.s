# Boundary tags: the four ways to merge, and the request that first fit failed.
# The example of Pascal Van Hentenryck's CS31 lecture.

        .data
        .align  3
pool:           .space  368
block_a:        .word   0
block_b:        .word   0
block_c:        .word   0
block_d:        .word   0
block_e:        .word   0
block_f:        .word   0
wanted:         .word   0

alone_text:     .asciiz "delete A, between used blocks: "
below_text:     .asciiz "delete B, above a free block:  "
wanted_text:    .asciiz "new(36 words)"
again_text:     .asciiz "delete E, between used blocks: "
above_text:     .asciiz "delete D, below a free block:  "
back_text:      .asciiz "delete the 36 words:           "
both_text:      .asciiz "delete C, between free blocks: "
end_text:       .asciiz "new A, new B, delete A:        "
gives_text:     .asciiz " gives pool+"
fails_text:     .asciiz " fails\n"
newline_text:   .asciiz "\n"

        .text
        .globl  main
main:
        # Six blocks fill the pool: A of 20 words, B of 16, then C, D, E and F.
        la      $a0, pool
        li      $a1, 368
        jal     heap_init
        li      $a0, 80
        jal     new
        sw      $v0, block_a
        li      $a0, 64
        jal     new
        sw      $v0, block_b
        li      $a0, 40
        jal     new
        sw      $v0, block_c
        li      $a0, 40
        jal     new
        sw      $v0, block_d
        li      $a0, 40
        jal     new
        sw      $v0, block_e
        li      $a0, 48
        jal     new
        sw      $v0, block_f

        # Neither neighbour is free; then only the one below.
        lw      $a0, block_a
        jal     delete
        la      $a0, alone_text
        jal     show
        lw      $a0, block_b
        jal     delete
        la      $a0, below_text
        jal     show

        # 20 and 16 words have become one block, so 36 words fit.
        li      $a0, 144
        jal     new
        sw      $v0, wanted
        la      $a0, wanted_text
        lw      $a1, wanted
        jal     say_where

        # Only the neighbour above is free; then both are.
        lw      $a0, block_e
        jal     delete
        la      $a0, again_text
        jal     show
        lw      $a0, block_d
        jal     delete
        la      $a0, above_text
        jal     show
        lw      $a0, wanted
        jal     delete
        la      $a0, back_text
        jal     show
        lw      $a0, block_c
        jal     delete
        la      $a0, both_text
        jal     show

        # Leave two holes, to see in the picture of the heap.
        li      $a0, 80
        jal     new
        sw      $v0, block_a
        li      $a0, 64
        jal     new
        sw      $v0, block_b
        lw      $a0, block_a
        jal     delete
        la      $a0, end_text
        jal     show
        li      $v0, 10                 # exit
        syscall

# show($a0 = text): print the text, then the free list.
show:
        li      $v0, 4                  # print_string
        syscall
        la      $a0, pool
        j       print_free_list

# say_where($a0 = text, $a1 = what new returned): print the text, then the
# payload's offset in the pool, or that there is none.
say_where:
        li      $v0, 4                  # print_string
        syscall
        la      $a0, fails_text
        beqz    $a1, say_end
        la      $a0, gives_text
        syscall
        la      $t0, pool
        subu    $a0, $a1, $t0
        li      $v0, 1                  # print_int
        syscall
        la      $a0, newline_text
say_end:
        li      $v0, 4
        syscall
        jr      $ra
