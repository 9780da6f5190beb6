# The loop clears one word too many.
# with: first_fit
# says: the size of the used block at pool+16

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
        li      $a0, 8
        jal     new
        move    $s1, $v0
        addiu   $t0, $s0, 8
clear:  sw      $zero, 0($s0)           #! error past-block
        addiu   $s0, $s0, 4
        ble     $s0, $t0, clear
        li      $v0, 10
        syscall
