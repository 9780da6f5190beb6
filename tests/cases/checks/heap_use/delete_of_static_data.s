# The first node of the list was never allocated.
# with: first_fit

        .data
        .align  3
pool:   .space  1024
first:  .word   0, 0

        .text
        .globl  main
main:   la      $a0, pool
        li      $a1, 1024
        jal     heap_init
        la      $a0, first
        jal     delete                  #! error bad-delete
        li      $v0, 10
        syscall
