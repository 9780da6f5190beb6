# Three words are 12 bytes.
# with: first_fit

        .data
        .align  3
pool:   .space  1024

        .text
        .globl  main
main:   la      $a0, pool
        li      $a1, 1024
        jal     heap_init
        li      $a0, 3
        jal     new                     #~ allocated here
        move    $s0, $v0
        sw      $zero, 0($s0)           #! error past-block
        li      $v0, 10
        syscall
