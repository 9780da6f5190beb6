# First fit splits a huge pool, then fails on a fragmented one.
# The examples of Douglas Wilhelm Harder's notes and of the CS31 lecture.

        .data
        .align  3
pool:           .space  272
first:          .word   0
second:         .word   0
third:          .word   0
wanted:         .word   0
pool_in_use:    .word   0               # the pool that heap_init last got

start_text:     .asciiz "free at the start: "
first_text:     .asciiz "new(3168)"
second_text:    .asciiz "new(15496)"
left_text:      .asciiz "free now: "
freed_text:     .asciiz "after deleting the first: "
apart_text:     .asciiz "\n20 and 16 words freed side by side: "
wanted_text:    .asciiz "new(36 words)"
gives_text:     .asciiz " gives pool+"
fails_text:     .asciiz " fails\n"
newline_text:   .asciiz "\n"

        .text
        .globl  main
main:
        # Harder's pool has 87,142,400 bytes. This example touches only the first
        # 20,000, and we ask for no more, since SPIM has only a megabyte to give.
        li      $a0, 20000
        li      $v0, 9                  # sbrk
        syscall
        sw      $v0, pool_in_use
        move    $a0, $v0
        li      $a1, 87142400
        jal     heap_init
        la      $a0, start_text
        jal     show
        li      $a0, 3168               # with its header, rounded up: 3184
        jal     new
        sw      $v0, first
        la      $a0, first_text
        lw      $a1, first
        jal     say_where
        li      $a0, 15496              # 15504 exactly
        jal     new
        sw      $v0, second
        la      $a0, second_text
        lw      $a1, second
        jal     say_where
        la      $a0, left_text
        jal     show
        lw      $a0, first
        jal     delete
        la      $a0, freed_text
        jal     show
        lw      $a0, second
        jal     delete

        # Fragmentation: free two neighbours of 20 and 16 words, then ask for 36.
        la      $a0, pool
        sw      $a0, pool_in_use
        li      $a1, 272
        jal     heap_init
        li      $a0, 80
        jal     new
        sw      $v0, first
        li      $a0, 64
        jal     new
        sw      $v0, second
        li      $a0, 40
        jal     new
        sw      $v0, third
        lw      $a0, first
        jal     delete
        lw      $a0, second
        jal     delete
        la      $a0, apart_text
        jal     show
        li      $a0, 144                # there is room, but in two blocks
        jal     new
        sw      $v0, wanted
        la      $a0, wanted_text
        lw      $a1, wanted
        jal     say_where
        li      $v0, 10                 # exit
        syscall

# show($a0 = text): print the text, then the free list.
show:
        li      $v0, 4                  # print_string
        syscall
        lw      $a0, pool_in_use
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
        lw      $t0, pool_in_use
        subu    $a0, $a1, $t0
        li      $v0, 1                  # print_int
        syscall
        la      $a0, newline_text
say_end:
        li      $v0, 4
        syscall
        jr      $ra
