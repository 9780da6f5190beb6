# The word before a block is its tag.
# with: boundary_tag
# says: that word is the allocator's

        .data
        .align  3
pool:   .space  1024

        .text
        .globl  main
main:   la      $a0, pool
        li      $a1, 1024
        jal     heap_init
        li      $a0, 16
        jal     new                     #~ allocated here
        move    $s0, $v0
        li      $t0, 4
        sw      $t0, -4($s0)            #! error outside-block
        li      $v0, 10
        syscall
