# Size classes find a block quickly, and realloc grows one where it stands.
# Each free block is printed with its class, its size and its offset.

        .data
        .align  3
pool:           .space  2048
small:          .word   0
medium:         .word   0
guard_low:      .word   0
guard_high:     .word   0
buffer:         .word   0
note:           .word   0

holes_text:     .asciiz "after two deletes\n"
buffer_text:    .asciiz "new(44)"
grow_text:      .asciiz "realloc to 300"
move_text:      .asciiz "realloc to 600"
note_text:      .asciiz "new(16)"
again_text:     .asciiz "realloc to 900"
end_text:       .asciiz "at the end\n"
gives_text:     .asciiz " gives pool+"
fails_text:     .asciiz " fails\n"
newline_text:   .asciiz "\n"

        .text
        .globl  main
main:
        # Two holes of different sizes go on different lists.
        la      $a0, pool
        li      $a1, 2048
        jal     heap_init
        li      $a0, 20
        jal     new
        sw      $v0, small
        li      $a0, 12
        jal     new
        sw      $v0, guard_low
        li      $a0, 400
        jal     new
        sw      $v0, medium
        li      $a0, 12
        jal     new
        sw      $v0, guard_high
        lw      $a0, small
        jal     delete
        lw      $a0, medium
        jal     delete
        la      $a0, holes_text
        jal     show

        # The search starts at the class of the request, and never sees the 24.
        li      $a0, 44
        jal     new
        sw      $v0, buffer
        la      $a0, buffer_text
        lw      $a1, buffer
        jal     say_where

        # The rest of the hole lies above the buffer, so it grows without moving.
        lw      $a0, buffer
        li      $a1, 300
        jal     realloc
        sw      $v0, buffer
        la      $a0, grow_text
        lw      $a1, buffer
        jal     say_where

        # Now the hole is too small: the buffer is copied, and its old place freed.
        lw      $a0, buffer
        li      $a1, 600
        jal     realloc
        sw      $v0, buffer
        la      $a0, move_text
        lw      $a1, buffer
        jal     say_where

        # A small block takes the small hole, and leaves the buffer room to grow.
        li      $a0, 16
        jal     new
        sw      $v0, note
        la      $a0, note_text
        lw      $a1, note
        jal     say_where
        lw      $a0, buffer
        li      $a1, 900
        jal     realloc
        sw      $v0, buffer
        la      $a0, again_text
        lw      $a1, buffer
        jal     say_where
        la      $a0, end_text
        jal     show
        li      $v0, 10                 # exit
        syscall

# show($a0 = text): print the text, then the free blocks.
show:
        li      $v0, 4                  # print_string
        syscall
        j       print_classes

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
