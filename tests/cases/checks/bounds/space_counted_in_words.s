# Ten words need 40 bytes.
        .data
list:   .space  10                      #~ has 12 bytes
count:  .word   10
        .text
main:   la      $a0, list
        li      $a1, 10
        jal     clear
        li      $v0, 10
        syscall
clear:  sw      $zero, 0($a0)           #! warning out-of-bounds
        addiu   $a0, $a0, 4
        addiu   $a1, $a1, -1
        bnez    $a1, clear
        jr      $ra
