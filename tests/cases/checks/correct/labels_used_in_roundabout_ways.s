# An index from 1, a walk back from an end label, a row of variables, and a distance.
        .data
width:  .word   3
height: .word   4
list:   .word   1, 2, 3
list_end:
copy:   .space  12
        .text
main:   li      $t0, 4
        lw      $t1, list-4($t0)
        la      $t0, list_end
        lw      $t1, -4($t0)
        la      $t0, width
        sw      $t1, 4($t0)
        la      $t0, list
        la      $t2, copy
        subu    $t3, $t2, $t0
        addu    $t0, $t0, $t3
        sw      $t1, 8($t0)
        lw      $a0, copy
        li      $v0, 1
        syscall
        li      $v0, 10
        syscall
