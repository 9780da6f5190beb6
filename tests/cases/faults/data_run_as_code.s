# status: 70
# stderr: 0xfc000000 is not an instruction
main:   nop
        .word 0xfc000000
