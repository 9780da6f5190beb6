# The handler prints 1 for a trap. The immediate is sign-extended, also by the unsigned two.
# stdout: "10 01 110 001 110 001 "
        .macro try (%trap, %value, %immediate)
        li $a0, 0
        li $t0, %value
        %trap $t0, %immediate
        li $v0, 1
        syscall
        .end_macro
        .macro space
        li $a0, ' '
        li $v0, 11
        syscall
        .end_macro

main:   try(teqi, -5, -5)
        try(teqi, 65531, -5)
        space
        try(tnei, -5, -5)
        try(tnei, 65531, -5)
        space
        try(tgei, 1, -1)
        try(tgei, -1, -1)
        try(tgei, -2, -1)
        space
        try(tlti, 1, -1)
        try(tlti, -1, -1)
        try(tlti, -2, -1)
        space
        try(tgeiu, -1, 1)
        try(tgeiu, -2, -2)
        try(tgeiu, 65535, -2)
        space
        try(tltiu, -1, 1)
        try(tltiu, -2, -2)
        try(tltiu, 65535, -2)
        space
        li $v0, 10
        syscall

        .ktext 0x80000180
        li $a0, 1
        mfc0 $k0, $14
        addiu $k0, $k0, 4
        mtc0 $k0, $14
        eret
