# Every node is used within its size, and deleted after its link is read.
# with: boundary_tag

        .data
        .align  3
pool:   .space  1024

        .text
        .globl  main
main:   la      $a0, pool
        li      $a1, 1024
        jal     heap_init
        li      $s0, 0
        li      $s1, 5
build:  li      $a0, 8
        jal     new
        sw      $s1, 0($v0)
        sw      $s0, 4($v0)
        move    $s0, $v0
        addiu   $s1, $s1, -1
        bnez    $s1, build
walk:   lw      $a0, 0($s0)
        li      $v0, 1
        syscall
        move    $a0, $s0
        lw      $s0, 4($s0)
        jal     delete
        bnez    $s0, walk
        li      $v0, 10
        syscall
