# A new block is not cleared.
# with: first_fit

        .data
        .align  3
pool:   .space  1024

        .text
        .globl  main
main:   la      $a0, pool
        li      $a1, 1024
        jal     heap_init
        li      $a0, 8
        jal     new                     #~ allocated here
        move    $s0, $v0
        sw      $zero, 0($s0)
        lw      $t0, 4($s0)             #~ a new block
        bnez    $t0, main               #! error uninitialised
        li      $v0, 10
        syscall
