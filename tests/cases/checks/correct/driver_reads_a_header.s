# A test driver may print the size of its block, and keep the block to the end.
# with: first_fit

        .data
        .align  3
pool:   .space  1024
kept:   .word   0

        .text
        .globl  main
main:   la      $a0, pool
        li      $a1, 1024
        jal     heap_init
        li      $a0, 8
        jal     new
        move    $s0, $v0
        sw      $s0, kept
        lw      $a0, -8($s0)
        li      $v0, 1
        syscall
        li      $v0, 10
        syscall
