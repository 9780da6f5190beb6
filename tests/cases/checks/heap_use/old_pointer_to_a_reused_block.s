# The block has a new owner, so the store seems to work.
# with: first_fit
# says: now belongs to another block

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
        li      $a0, 8
        jal     new
        move    $s1, $v0
        sw      $zero, 0($s0)           #! error use-after-delete
        li      $v0, 10
        syscall
