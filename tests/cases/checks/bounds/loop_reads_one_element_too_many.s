# `ble` should be `blt`. The line is reported once, though it is wrong twice.
# says: reaches into `total`
        .data
list:   .word   1, 2, 3
total:  .word   0, 0
        .text
main:   li      $t0, 0
loop:   lw      $t1, list($t0)          #! warning out-of-bounds
        addiu   $t0, $t0, 4
        ble     $t0, 16, loop
        li      $v0, 10
        syscall
