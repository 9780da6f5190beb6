# The base case returns with its frame still pushed.
# says: 8 bytes lower
main:   li      $a0, 0
        jal     work
        li      $v0, 10
        syscall
work:   addiu   $sp, $sp, -8            #! error stack-pointer
        bnez    $a0, general
        jr      $ra                     #~ it returns with
general:
        addiu   $sp, $sp, 8
        jr      $ra
