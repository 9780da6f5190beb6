# The pointer has been stepped through the block.
# with: first_fit
# says: +4 bytes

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
        sw      $zero, 0($s0)
        addiu   $s0, $s0, 4
        move    $a0, $s0
        jal     delete                  #! error bad-delete
        li      $v0, 10
        syscall
