# The index goes down to -4.
# says: before the start
        .data
count:  .word   3
list:   .word   1, 2, 3
        .text
main:   li      $t0, 12
loop:   addiu   $t0, $t0, -4
        lw      $t1, list($t0)          #! warning out-of-bounds
        bgez    $t0, loop
        li      $v0, 10
        syscall
