# command: asm
# status: 65
main:   jr $ra
        jal unwritten   #~ `unwritten` is not defined
