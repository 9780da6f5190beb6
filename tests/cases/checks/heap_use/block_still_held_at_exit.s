# A variable leads to it, so only the strict check minds.
# with: first_fit
# flags: --check=strict-leaks

        .data
        .align  3
pool:   .space  1024
kept:   .word   0

        .text
        .globl  main
main:   la      $a0, pool
        li      $a1, 1024
        jal     heap_init
        li      $a0, 8
        jal     new                     #! warning leak
        sw      $v0, kept
        li      $v0, 10
        syscall
