# Two workloads: first fit wins one, and best fit the other.
# To see the other side, run this file with allocators/first_fit.s.

        .data
        .align  3
pool:           .space  400
first:          .word   0
second:         .word   0
third:          .word   0

new152_text:    .asciiz "new(152)"
new168_text:    .asciiz "new(168)"
new40_text:     .asciiz "new(40)"
left_text:      .asciiz "free now: "
new200_text:    .asciiz "new(200)"
holes_text:     .asciiz "free at the start: "
gives_text:     .asciiz " gives pool+"
fails_text:     .asciiz " fails\n"
newline_text:   .asciiz "\n"

        .text
        .globl  main
main:
        # Blocks of 160, 176 and 48. First fit cuts 160 from the 208 and has 48
        # left for the last. Best fit leaves two slivers of 32.
        jal     two_holes
        li      $a0, 152
        jal     new
        sw      $v0, first
        la      $a0, new152_text
        lw      $a1, first
        jal     say_where
        li      $a0, 168
        jal     new
        sw      $v0, second
        la      $a0, new168_text
        lw      $a1, second
        jal     say_where
        li      $a0, 40
        jal     new
        sw      $v0, third
        la      $a0, new40_text
        lw      $a1, third
        jal     say_where
        la      $a0, left_text
        jal     show
        lw      $a0, first
        jal     delete
        lw      $a0, second
        jal     delete
        lw      $a0, third
        jal     delete

        # Blocks of 176 and 208. Best fit saves the 208 for the request that needs it.
        jal     two_holes
        li      $a0, 168
        jal     new
        sw      $v0, first
        la      $a0, new168_text
        lw      $a1, first
        jal     say_where
        li      $a0, 200
        jal     new
        sw      $v0, second
        la      $a0, new200_text
        lw      $a1, second
        jal     say_where
        la      $a0, left_text
        jal     show
        li      $v0, 10                 # exit
        syscall

# two_holes(): start afresh with two free blocks, of 208 and then 192 bytes.
two_holes:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        la      $a0, pool
        li      $a1, 400
        jal     heap_init
        li      $a0, 200
        jal     new
        sw      $v0, first
        li      $a0, 184
        jal     new
        sw      $v0, second
        lw      $a0, second
        jal     delete
        lw      $a0, first
        jal     delete
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        la      $a0, holes_text
        j       show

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
