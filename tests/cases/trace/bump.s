# Hands out the pool from the bottom up, and never reuses it. It has no description.

        .data
top:    .word   0
limit:  .word   0

        .text
heap_init:
        sw      $a0, top
        addu    $t0, $a0, $a1
        sw      $t0, limit
        jr      $ra

new:
        lw      $v0, top
        addiu   $t0, $a0, 4
        srl     $t0, $t0, 2
        sll     $t0, $t0, 2             # the next multiple of 4 above the request
        addu    $t0, $v0, $t0
        lw      $t1, limit
        bgtu    $t0, $t1, full
        sw      $t0, top
        jr      $ra
full:
        li      $v0, 0
        jr      $ra

delete:
        jr      $ra
