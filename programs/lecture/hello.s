# The smallest useful program: print a string and return.

        .data
greeting: .asciiz "Hello, MIPS!\n"

        .text
        .globl main
main:   la      $a0, greeting
        li      $v0, 4                  # print_string
        syscall
        jr      $ra
