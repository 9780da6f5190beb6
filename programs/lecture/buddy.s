# The buddy system splits and merges in a pool of 64 words.
# The illustration of the ExpL project's buddy allocator. Sizes are in words.

        .data
pool:           .word   0:1024
block_a:        .word   0
block_b:        .word   0
block_c:        .word   0

large_text:     .asciiz "free in 1024 words:"
small_text:     .asciiz "free in 64 words:"
a_text:         .asciiz "new(5 words)"
b_text:         .asciiz "new(14 words)"
c_text:         .asciiz "new(7 words)"
split_text:     .asciiz "free now:"
merged_text:    .asciiz "after deleting the last:"
gives_text:     .asciiz " gives the block at "
fails_text:     .asciiz " fails\n"
newline_text:   .asciiz "\n"

        .text
        .globl  main
main:
        # The tables take the first eighth; the rest starts as three blocks.
        la      $a0, pool
        li      $a1, 4096
        jal     heap_init
        la      $a0, large_text
        jal     show
        la      $a0, pool
        li      $a1, 256
        jal     heap_init
        la      $a0, small_text
        jal     show

        # With its size word, 5 words fit the block of 8, and 14 the block of 16.
        li      $a0, 20
        jal     new
        sw      $v0, block_a
        la      $a0, a_text
        lw      $a1, block_a
        jal     say_where
        li      $a0, 56
        jal     new
        sw      $v0, block_b
        la      $a0, b_text
        lw      $a1, block_b
        jal     say_where

        # No 8 is left, so the 32 is halved twice.
        li      $a0, 28
        jal     new
        sw      $v0, block_c
        la      $a0, c_text
        lw      $a1, block_c
        jal     say_where
        la      $a0, split_text
        jal     show

        # Both halvings are undone.
        lw      $a0, block_c
        jal     delete
        la      $a0, merged_text
        jal     show
        li      $v0, 10                 # exit
        syscall

# show($a0 = text): print the text, then the free blocks.
show:
        li      $v0, 4                  # print_string
        syscall
        j       print_tables

# say_where($a0 = text, $a1 = what new returned): print the text, then the
# payload's block as a word index, or that there is none.
say_where:
        li      $v0, 4                  # print_string
        syscall
        la      $a0, fails_text
        beqz    $a1, say_end
        la      $a0, gives_text
        syscall
        la      $t0, pool
        subu    $a0, $a1, $t0
        srl     $a0, $a0, 2
        addiu   $a0, $a0, -1            # back to the size word
        li      $v0, 1                  # print_int
        syscall
        la      $a0, newline_text
say_end:
        li      $v0, 4
        syscall
        jr      $ra
