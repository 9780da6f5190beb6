# Makes holes of 64, 32 and 96 bytes, in that order on the list, then asks for 16.
#   mipskit heap demo.s fit.s
#   mipskit heap demo.s fit.s -D POLICY=1
# It keeps one block to the end, so `mipskit run --check` rightly warns of a leak.

        .data
        .align  3
pool:   .space  192

        .text
        .globl  main
main:
        la      $a0, pool
        li      $a1, 192
        jal     heap_init
        li      $a0, 56                 # with its header, a block of 64
        jal     new
        move    $s0, $v0
        li      $a0, 24
        jal     new
        move    $a0, $v0
        jal     delete
        move    $a0, $s0
        jal     delete
        li      $a0, 8                  # a block of 16: which hole gets it?
        jal     new
        li      $v0, 10                 # exit
        syscall
