# Builds each list from its far end, by deleting one chunk after another.
        .eqv CHUNK 32
        .data
free_head: .word 0
        .text
heap_init:
    addi $sp, $sp, -12
    sw   $ra, 8($sp)
    sw   $s0, 4($sp)
    sw   $s1, 0($sp)
    sw   $0, free_head
    move $s0, $a0
    li   $t0, CHUNK
    remu $t1, $a1, $t0
    sub  $a1, $a1, $t1
    add  $s1, $s0, $a1
    j    more
again:
    subi $s1, $s1, CHUNK
    move $a0, $s1
    jal  delete
more:
    bne  $s1, $s0, again
    lw   $s1, 0($sp)
    lw   $s0, 4($sp)
    lw   $ra, 8($sp)
    addi $sp, $sp, 12
    jr   $ra

new:
    la   $t9, free_head
    lw   $v0, ($t9)
    li   $t8, CHUNK
    sltu $t8, $t8, $a0
    movn $v0, $0, $t8
    bnez $v0, pop
    jr   $ra
pop:
    lw   $t8, ($v0)
    sw   $t8, ($t9)
    jr   $ra

delete:
    bnez $a0, push
    jr   $ra
push:
    la   $t9, free_head
    lw   $t8, ($t9)
    sw   $a0, ($t9)
    sw   $t8, ($a0)
    jr   $ra

index_init:
    li   $t3, -1
    li   $t4, CHUNK
down:
    subi $a1, $a1, 1
    mul  $t5, $a1, $t4
    add  $t6, $a0, $t5
    sw   $t3, ($t6)
    sra  $t3, $t5, 2
    bgtz $a1, down
    jr   $ra

index_new:
    lw   $v0, ($a0)
    bltz $v0, out
    mul  $t3, $v0, 4
    add  $t3, $t3, $a0
    lw   $t3, ($t3)
    sw   $t3, ($a0)
out:
    jr   $ra

index_delete:
    lw   $t4, ($a0)
    sw   $a1, ($a0)
    mul  $t3, $a1, 4
    add  $t3, $t3, $a0
    sw   $t4, ($t3)
    jr   $ra
