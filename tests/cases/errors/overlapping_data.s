# status: 65
        .data 0x10010000
        .word 1, 2
        .data 0x10010004
        .word 3         #~ both lie at 0x10010004
