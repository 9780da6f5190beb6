# status: 70
main:   li $t0, 100000
        mulo $t0, $t0, $t0      #~ the product 10000000000 does not fit
