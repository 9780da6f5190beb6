# What was set stays set when the block moves.
# with: segregated

        .data
        .align  3
pool:   .space  1024

        .text
        .globl  main
main:   la      $a0, pool
        li      $a1, 1024
        jal     heap_init
        li      $a0, 8
        jal     new
        move    $s0, $v0
        li      $a0, 8
        jal     new
        move    $s1, $v0
        sw      $zero, 4($s0)
        move    $a0, $s0
        li      $a1, 200
        jal     realloc
        move    $s0, $v0
        sw      $zero, 196($s0)
        lw      $a0, 4($s0)
        li      $v0, 1
        syscall
        move    $a0, $s0
        jal     delete
        move    $a0, $s1
        jal     delete
        li      $v0, 10
        syscall
