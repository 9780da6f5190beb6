# Compaction keeps a graph with sharing and a cycle, and squeezes out its garbage.
# The three phases of Pascal Van Hentenryck's CS31 lecture.
#
#   roots[0] --> A --> B --> C --> A      A and B share C, which closes a cycle.
#                '-----------^            X, Y and Z are garbage, although
#   roots[1] = null                       X points at Y, and Y at B.
#   roots[2] --> D

LEFT       = 0                          # a node: two pointers, then a letter
RIGHT      = 4
LETTER     = 8
NODE_BYTES = 12

        .data
        .align  3
pool:           .space  320
roots:          .word   0:3

before_text:    .asciiz "cells before:"
after_text:     .asciiz "cells after:"

        .text
        .globl  main

#   $s0  A    $s1  B    $s2  C    $s3  X    $s4  Y
main:
        la      $a0, pool
        li      $a1, 320
        jal     heap_init
        li      $a0, 'X'
        jal     make_node
        move    $s3, $v0
        li      $a0, 'A'
        jal     make_node
        move    $s0, $v0
        li      $a0, 'Y'
        jal     make_node
        move    $s4, $v0
        li      $a0, 'B'
        jal     make_node
        move    $s1, $v0
        li      $a0, 'C'
        jal     make_node
        move    $s2, $v0
        li      $a0, 'Z'
        jal     make_node
        li      $a0, 'D'
        jal     make_node
        sw      $v0, roots+8

        sw      $s0, roots
        sw      $s1, LEFT($s0)
        sw      $s2, RIGHT($s0)
        sw      $s2, LEFT($s1)
        sw      $s0, RIGHT($s2)
        sw      $s4, LEFT($s3)
        sw      $s1, LEFT($s4)
        la      $a0, before_text
        jal     show

        la      $a0, roots              # after this, $s0 to $s4 are stale:
        li      $a1, 3                  # only the roots are kept up to date
        jal     collect
        la      $a0, after_text
        jal     show
        li      $v0, 10                 # exit
        syscall

# make_node($a0 = letter) -> $v0 = a node whose two pointers are null.
make_node:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        sw      $a0, 4($sp)
        li      $a0, NODE_BYTES
        li      $a1, 2
        jal     new_cell
        lw      $t0, 4($sp)
        sw      $t0, LETTER($v0)
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# show($a0 = text): print the text and the cells, then A, B, C and D as they
# are found from the roots.
#   $s0  the node
show:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        li      $v0, 4                  # print_string
        syscall
        jal     print_cells
        lw      $s0, roots
show_chain:
        move    $a0, $s0
        jal     show_node
        lw      $s0, LEFT($s0)
        bnez    $s0, show_chain
        lw      $a0, roots+8
        jal     show_node
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# show_node($a0 = node): print a line with its letter and those of its two
# targets, "-" standing for null.
#   $t0  the node    $t1  the next pointer field    $t2  just past the last one
show_node:
        move    $t0, $a0
        li      $v0, 11                 # print_char
        lw      $a0, LETTER($t0)
        syscall
        li      $a0, ':'
        syscall
        addiu   $t1, $t0, LEFT
        addiu   $t2, $t0, LETTER
show_target:
        li      $a0, ' '
        syscall
        li      $a0, '-'
        lw      $t3, 0($t1)
        beqz    $t3, show_letter
        lw      $a0, LETTER($t3)
show_letter:
        syscall
        addiu   $t1, $t1, 4
        bne     $t1, $t2, show_target
        li      $a0, 10                 # a newline
        syscall
        jr      $ra
