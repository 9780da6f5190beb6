# Two pointers to one block are both deleted.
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
        move    $s1, $s0
        move    $a0, $s0
        jal     delete                  #~ deleted here
        move    $a0, $s1
        jal     delete                  #! error double-delete
        li      $v0, 10
        syscall
