# Worst fit cuts from the largest block, unless another matches exactly.
# The rule is from Douglas Wilhelm Harder's notes.

        .data
        .align  3
pool:           .space  464
small:          .word   0
large:          .word   0
medium:         .word   0
first:          .word   0
second:         .word   0
third:          .word   0

start_text:     .asciiz "free at the start: "
first_text:     .asciiz "new(24)"
left_text:      .asciiz "free now: "
second_text:    .asciiz "new(56)"
third_text:     .asciiz "new(200)"
gives_text:     .asciiz " gives pool+"
fails_text:     .asciiz " fails\n"
newline_text:   .asciiz "\n"

        .text
        .globl  main
main:
        # Three free blocks, of 64, 208 and 192 bytes.
        la      $a0, pool
        li      $a1, 464
        jal     heap_init
        li      $a0, 56
        jal     new
        sw      $v0, small
        li      $a0, 200
        jal     new
        sw      $v0, large
        li      $a0, 184
        jal     new
        sw      $v0, medium
        lw      $a0, medium
        jal     delete
        lw      $a0, large
        jal     delete
        lw      $a0, small
        jal     delete
        la      $a0, start_text
        jal     show

        # A block of 32 would fit in all three, and is cut from the 208.
        li      $a0, 24
        jal     new
        sw      $v0, first
        la      $a0, first_text
        lw      $a1, first
        jal     say_where
        la      $a0, left_text
        jal     show

        # A block of 64 has an exact match, which is taken although it is the smallest.
        li      $a0, 56
        jal     new
        sw      $v0, second
        la      $a0, second_text
        lw      $a1, second
        jal     say_where
        la      $a0, left_text
        jal     show

        # The price: no large block is left for a large request.
        li      $a0, 200
        jal     new
        sw      $v0, third
        la      $a0, third_text
        lw      $a1, third
        jal     say_where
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
