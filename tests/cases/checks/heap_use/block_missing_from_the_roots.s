# The collector cannot see registers.
# with: compact

        .data
        .align  3
pool:   .space  1024
root:   .word   0

        .text
        .globl  main
main:   la      $a0, pool
        li      $a1, 1024
        jal     heap_init
        li      $a0, 8
        jal     new                     #~ allocated here
        move    $s0, $v0
        la      $a0, root
        li      $a1, 1
        jal     collect                 #~ collected here
        sw      $zero, 0($s0)           #! error use-after-delete
        li      $v0, 10
        syscall
