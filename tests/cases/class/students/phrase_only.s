        .data
phrase: .asciiz "The sum is 6\n"
        .text
main:   la      $a0, phrase
        li      $v0, 4
        syscall
        jr      $ra
