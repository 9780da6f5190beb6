main:
sum:
largest:
        li      $t0, 1
again:  bnez    $t0, again
        jr      $ra
