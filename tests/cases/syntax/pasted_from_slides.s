# stdout: "hi-3"
# stderr: U+00A0 is read as a space
        .data
text:   .asciiz “hi”    #~ U+201C
        .text
main:   la $a0, text
        li $v0, 4
        syscall
        li $a0, –3      #~ U+2013
        li $v0, 1
        syscall
        jr $ra
