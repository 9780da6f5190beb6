# status: 70
        .data
        .byte 1
cells:  .space 8
        .text
main:   sw $zero, cells         #~ put `.align 2` before `cells:`
