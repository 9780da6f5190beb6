# Never ends.
        .data
count:  .word   0

        .text
main:   lw      $t0, count
        addiu   $t0, $t0, 1
        sw      $t0, count
        b       main
