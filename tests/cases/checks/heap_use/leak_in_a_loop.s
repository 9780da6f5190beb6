# Each pointer overwrites the one before.
# with: first_fit
# says: 2 blocks, 16 bytes

        .data
        .align  3
pool:   .space  1024

        .text
        .globl  main
main:   la      $a0, pool
        li      $a1, 1024
        jal     heap_init
        li      $s1, 3
more:   li      $a0, 8
        jal     new                     #! warning leak
        move    $s0, $v0
        addiu   $s1, $s1, -1
        bnez    $s1, more
        move    $a0, $s0
        jal     delete
        li      $v0, 10
        syscall
