# status: 65
main:   sll $t0, $t0, 32        #~ it must be 0 to 31
        lui $t0, 0x10000        #~ does not fit in 16 bits
        li $t0, 0x100000000     #~ does not fit in 32 bits
        rol $t0, $t0, 40        #~ it must be 0 to 31
        teqi $t0, 70000         #~ does not fit in 16 bits
        beqz $t0, far           #~ at most 32767 instructions away
        .space 200000
far:    nop
        .data
        .byte 256               #~ is cut to 0
