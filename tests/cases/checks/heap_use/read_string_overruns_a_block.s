# The buffer is smaller than the size given.
# with: first_fit
# input: a long line

        .data
        .align  3
pool:   .space  1024

        .text
        .globl  main
main:   la      $a0, pool
        li      $a1, 1024
        jal     heap_init
        li      $a0, 4
        jal     new                     #~ allocated here
        move    $s0, $v0
        move    $a0, $s0
        li      $a1, 40
        li      $v0, 8
        syscall                         #! error past-block
        li      $v0, 10
        syscall
