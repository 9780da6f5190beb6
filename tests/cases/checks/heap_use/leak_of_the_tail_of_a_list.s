# Only the first node is deleted.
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
        jal     new                     #! warning leak
        move    $s1, $v0
        li      $a0, 8
        jal     new
        move    $s0, $v0
        sw      $s1, 4($s0)
        move    $a0, $s0
        jal     delete
        li      $v0, 10
        syscall
