# Five letters need six bytes.
# with: first_fit
# says: offset 5

        .data
        .align  3
pool:   .space  1024
text:   .asciiz "hello"

        .text
        .globl  main
main:   la      $a0, pool
        li      $a1, 1024
        jal     heap_init
        li      $a0, 5
        jal     new                     #~ allocated here
        move    $s0, $v0
        la      $t0, text
copy:   lb      $t1, 0($t0)
        sb      $t1, 0($s0)             #! error past-block
        addiu   $t0, $t0, 1
        addiu   $s0, $s0, 1
        bnez    $t1, copy
        li      $v0, 10
        syscall
