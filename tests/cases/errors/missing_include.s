# status: 65
        .include "absent.s"     #~ cannot include `absent.s`
