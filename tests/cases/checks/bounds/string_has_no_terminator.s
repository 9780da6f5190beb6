# `.ascii` adds no 0, so the next string is printed too.
        .data
yes:    .ascii  "yes"
no:     .asciiz "no"
        .text
main:   la      $a0, yes
        li      $v0, 4
        syscall                         #! warning out-of-bounds
        li      $v0, 10
        syscall
