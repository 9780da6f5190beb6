# status: 70
main:   break 2
        .ktext 0x80000180
        lw $k0, 1($zero)        #~ cannot load from 0x00000001
