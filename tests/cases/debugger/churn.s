# Never ends: it keeps changing an array, the stack and the heap's end, and prints now and then.
        .data
first_pass:     .word   0
array:          .space  16384

        .text
main:   li      $s0, 1
        sw      $s0, first_pass
pass:   li      $a0, 4
        li      $v0, 9                  # sbrk
        syscall
        sw      $s0, 0($v0)
        li      $a0, '.'
        li      $v0, 11                 # print_char
        syscall
        li      $s1, 16380
word:   jal     stir
        addiu   $s1, $s1, -4
        bgez    $s1, word
        b       pass

stir:   addiu   $sp, $sp, -4
        lw      $t0, array($s1)
        addu    $s0, $s0, $t0
        addu    $s0, $s0, $s1
        sw      $s0, 0($sp)
        sb      $s0, array+1($s1)
        addiu   $sp, $sp, 4
        jr      $ra
