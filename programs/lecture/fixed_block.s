# Eight-word blocks linked by index: allocate three, free two, count them all.
# The illustration of the ExpL project's fixed-size allocator.

        .data
pool:           .word   0:1024
x:              .word   0
y:              .word   0
z:              .word   0

start_text:     .asciiz "free at the start: "
x_text:         .asciiz "x = new()"
y_text:         .asciiz "y = new()"
z_text:         .asciiz "z = new()"
freed_text:     .asciiz "after deleting x and z: "
count_text:     .asciiz "blocks in all: "
end_text:       .asciiz "\nafter giving them back: "
gives_text:     .asciiz " gives index "
fails_text:     .asciiz " fails\n"
newline_text:   .asciiz "\n"

        .text
        .globl  main
main:
        la      $a0, pool
        li      $a1, 4096
        jal     heap_init
        la      $a0, start_text
        jal     show
        li      $a0, 32
        jal     new
        sw      $v0, x
        la      $a0, x_text
        lw      $a1, x
        jal     say_where
        li      $a0, 32
        jal     new
        sw      $v0, y
        la      $a0, y_text
        lw      $a1, y
        jal     say_where
        li      $a0, 32
        jal     new
        sw      $v0, z
        la      $a0, z_text
        lw      $a1, z
        jal     say_where
        lw      $a0, x
        jal     delete
        lw      $a0, z
        jal     delete
        la      $a0, freed_text
        jal     show
        li      $a0, 32                 # the last block freed comes back first
        jal     new
        sw      $v0, z
        la      $a0, z_text
        lw      $a1, z
        jal     say_where

        # Take all the rest, each block pointing at the one before.
        #   $s0  the last block taken    $s1  how many are in use
        li      $s0, 0
        li      $s1, 2                  # y and z
take_all:
        li      $a0, 32
        jal     new
        beqz    $v0, pool_full
        sw      $s0, 0($v0)
        move    $s0, $v0
        addiu   $s1, $s1, 1
        b       take_all
pool_full:
        la      $a0, count_text
        li      $v0, 4                  # print_string
        syscall
        move    $a0, $s1
        li      $v0, 1                  # print_int
        syscall
give_back:
        move    $a0, $s0
        lw      $s0, 0($s0)             # read the link BEFORE the delete
        jal     delete
        bnez    $s0, give_back
        la      $a0, end_text
        jal     show
        li      $v0, 10                 # exit
        syscall

# show($a0 = text): print the text, then the front of the free list.
show:
        li      $v0, 4                  # print_string
        syscall
        li      $a0, 4
        j       print_free_list

# say_where($a0 = text, $a1 = what new returned): print the text, then the
# payload's word index, or that there is none.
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
        li      $v0, 1                  # print_int
        syscall
        la      $a0, newline_text
say_end:
        li      $v0, 4
        syscall
        jr      $ra
