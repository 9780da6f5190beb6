# A program that misuses a correct allocator.
#   mipskit run stale.s @allocators/address_ordered

        .data
        .align  2
pool:   .space  128

        .text
        .globl  main
main:
        la      $a0, pool
        li      $a1, 128
        jal     heap_init
        li      $a0, 8                  # a counter and a spare word
        jal     new
        move    $s0, $v0
        li      $a0, 16
        jal     new
        move    $s1, $v0
        move    $a0, $s0
        jal     delete

        li      $t0, 100
        sw      $t0, 0($s0)             # set the counter

        li      $a0, 40
        jal     new
        li      $v0, 10                 # exit
        syscall
