# Next fit: the anchor roves round a ring, printed in both directions.
# Each ring is printed from the anchor. The block of 8 is the list head.

        .data
        .align  3
pool:           .space  1000
block_a:        .word   0
block_b:        .word   0
block_c:        .word   0
block_d:        .word   0
block_e:        .word   0
first:          .word   0
second:         .word   0

start_text:     .asciiz "at the start\n"
holes_text:     .asciiz "after deleting A and C\n"
first_text:     .asciiz "new(40)"
ring_text:      .asciiz "ring\n"
second_text:    .asciiz "new(160)"
merged_text:    .asciiz "after deleting B\n"
gives_text:     .asciiz " gives pool+"
fails_text:     .asciiz " fails\n"
newline_text:   .asciiz "\n"

        .text
        .globl  main
main:
        la      $a0, pool
        li      $a1, 1000
        jal     heap_init
        la      $a0, start_text
        jal     show

        # Five blocks; deleting A and C leaves two holes behind the anchor.
        li      $a0, 100
        jal     new
        sw      $v0, block_a
        li      $a0, 40
        jal     new
        sw      $v0, block_b
        li      $a0, 200
        jal     new
        sw      $v0, block_c
        li      $a0, 40
        jal     new
        sw      $v0, block_d
        li      $a0, 400
        jal     new
        sw      $v0, block_e
        lw      $a0, block_a
        jal     delete
        lw      $a0, block_c
        jal     delete
        la      $a0, holes_text
        jal     show

        # First fit would use hole A. The search starts at the anchor instead.
        li      $a0, 40
        jal     new
        sw      $v0, first
        la      $a0, first_text
        lw      $a1, first
        jal     say_where
        la      $a0, ring_text
        jal     show

        # Only hole C is large enough. Its rest, 40, is below WASTE, so it goes
        # whole, and the anchor moves on to the next block of the ring.
        li      $a0, 160
        jal     new
        sw      $v0, second
        la      $a0, second_text
        lw      $a1, second
        jal     say_where
        la      $a0, ring_text
        jal     show

        # B merges with hole A below it, which keeps its place on the ring.
        lw      $a0, block_b
        jal     delete
        la      $a0, merged_text
        jal     show
        li      $v0, 10                 # exit
        syscall

# show($a0 = text): print the text, then the ring.
show:
        li      $v0, 4                  # print_string
        syscall
        la      $a0, pool
        j       print_ring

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
