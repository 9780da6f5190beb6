# status: 70
        .macro fetch (%from)
        lw $t0, (%from)         #~ cannot load from 0x00000000
        .end_macro
        fetch($t1)              #~ in this use of the macro `fetch`
