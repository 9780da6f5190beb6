# The pool is taken for an ordinary array.
# with: first_fit
# says: a link of the free block

        .data
        .align  3
pool:   .space  1024

        .text
        .globl  main
main:   la      $a0, pool
        li      $a1, 1024
        jal     heap_init
        li      $t0, 4
        sw      $zero, pool($t0)        #! error outside-block
        li      $v0, 10
        syscall
