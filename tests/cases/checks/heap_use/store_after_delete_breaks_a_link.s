# In a free chunk, the first word is the link.
# with: uniform
# says: a link of the free block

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
        move    $a0, $s0
        jal     delete                  #~ deleted here
        sw      $zero, 0($s0)           #! error use-after-delete
        li      $v0, 10
        syscall
