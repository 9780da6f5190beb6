# `mfhi` is used, but nothing was divided.
main:   li      $t0, 7
        mfhi    $t1                     #~ `hi`, which nothing has set
        bnez    $t1, done               #! error uninitialised
done:   li      $v0, 10
        syscall
