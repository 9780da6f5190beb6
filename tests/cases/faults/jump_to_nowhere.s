# status: 70
main:   li $t0, 1000
        jr $t0                  #~ jump to 0x000003e8
