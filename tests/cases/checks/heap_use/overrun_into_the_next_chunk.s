# Chunks have no headers, so the store lands in a block that is in use.
# with: uniform
# says: now belongs to another block

        .data
        .align  3
pool:   .space  1024

        .text
        .globl  main
main:   la      $a0, pool
        li      $a1, 1024
        jal     heap_init
        li      $a0, 104
        jal     new                     #~ allocated here
        move    $s0, $v0
        li      $a0, 104
        jal     new
        move    $s1, $v0
        sw      $zero, 104($s0)         #! error past-block
        li      $v0, 10
        syscall
