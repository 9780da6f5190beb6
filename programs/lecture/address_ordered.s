# A sorted free list splits 448 words, and merges 96 + 64 + 32 into 194.
# The octal examples of the PDP-11 article, with 4-byte words for its 2-byte ones.
# Sizes are printed in words. The block of 1 is the dummy.

        .data
        .align  3
pool:           .space  1804            # the dummy, a header and 448 words
big:            .word   0
low:            .word   0
middle:         .word   0
high:           .word   0
guard:          .word   0

start_text:     .asciiz "free at the start:    "
split_text:     .asciiz "after new(256 words): "
apart_text:     .asciiz "96 and 32 deleted:    "
merged_text:    .asciiz "the 64 between, too:  "

        .text
        .globl  main
main:
        # Splitting costs a header: 448 - 256 leaves 191, not 192.
        la      $a0, pool
        li      $a1, 1804
        jal     heap_init
        la      $a0, start_text
        jal     show
        li      $a0, 1024
        jal     new
        sw      $v0, big
        la      $a0, split_text
        jal     show
        lw      $a0, big
        jal     delete

        # Merging wins two headers back: 96 + 64 + 32 makes 194, not 192.
        li      $a0, 384
        jal     new
        sw      $v0, low
        li      $a0, 256
        jal     new
        sw      $v0, middle
        li      $a0, 128
        jal     new
        sw      $v0, high
        li      $a0, 64                 # keeps them apart from the rest
        jal     new
        sw      $v0, guard
        lw      $a0, high
        jal     delete
        lw      $a0, low
        jal     delete
        la      $a0, apart_text
        jal     show
        lw      $a0, middle
        jal     delete
        la      $a0, merged_text
        jal     show
        li      $v0, 10                 # exit
        syscall

# show($a0 = text): print the text, then the free list.
show:
        li      $v0, 4                  # print_string
        syscall
        la      $a0, pool
        j       print_free_list
