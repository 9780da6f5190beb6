        .macro say (%text)
        .data
string: .asciiz %text
        .text
        la $a0, string
        li $v0, 4
        syscall
        .end_macro

        .text
answer: li $a0, 42
        jr $ra
