# Only the roots are kept up to date.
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
        jal     new
        move    $s1, $v0
        li      $a0, 8
        jal     new                     #~ allocated here
        move    $s0, $v0
        sw      $s0, root
        la      $a0, root
        li      $a1, 1
        jal     collect                 #~ moved to
        sw      $zero, 0($s0)           #! error stale-pointer
        li      $v0, 10
        syscall
