        .data
saved:  .word 0
        .text
        sw $at, saved   #~ overwrites `$at` before it reads it
        li $v0, 10
        syscall
