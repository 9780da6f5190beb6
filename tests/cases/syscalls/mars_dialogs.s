# input: "no\n12\n2.5\nx\nwords\n"
# stdout: "Q: [y/n] Q:1\nQ:\nQ:12\nQ:\nQ:2.5\nQ:\nQ:-1\nQ:0.0\nQ:\nQ:wor\nQ:\nQ:-2\nQ:\n"
        .data
prompt: .asciiz "Q:"
buffer: .space 4
        .text
        .macro dialog (%service)
        la $a0, prompt
        li $v0, %service
        syscall
        .end_macro
        dialog(50)
        move $a1, $a0
        dialog(56)
        dialog(51)
        move $a1, $a0
        dialog(56)
        dialog(52)
        mov.s $f12, $f0
        dialog(57)
        dialog(53)
        dialog(56)
        mov.d $f12, $f0
        dialog(58)
        la $a1, buffer
        li $a2, 4
        dialog(54)
        la $a1, buffer
        dialog(59)
        dialog(51)
        dialog(56)
        dialog(55)
        li $v0, 10
        syscall
