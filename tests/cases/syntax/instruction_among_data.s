# oracle: spim
main:   jr $ra
        .data
        nop             #~ cannot be run
