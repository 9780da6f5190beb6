# A variable still points at the deleted block.
# with: first_fit

        .data
        .align  3
pool:   .space  1024
cache:  .word   0

        .text
        .globl  main
main:   la      $a0, pool
        li      $a1, 1024
        jal     heap_init
        li      $a0, 8
        jal     new                     #~ allocated here
        move    $s0, $v0
        sw      $s0, cache
        move    $a0, $s0
        jal     delete                  #~ deleted here
        lw      $t0, cache
        sw      $zero, 4($t0)           #! error use-after-delete
        li      $v0, 10
        syscall
