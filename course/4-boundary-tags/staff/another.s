# Built from macros. It unlinks a block and then links its rest, and delete
# works on the block's size instead of on its two ends.
.eqv ROVING 0
.eqv WASTE 16

.macro tags(%block, %size, %used)
    add  $t9, %block, %size
    addi $t8, %size, %used
    sw   $t8, (%block)
    sw   $t8, -4($t9)
.end_macro

.macro insert(%block, %after)
    lw   $t8, 4(%after)
    sw   %block, 4(%after)
    sw   %after, 8(%block)
    sw   $t8, 4(%block)
    sw   %block, 8($t8)
.end_macro

.macro remove(%block)
    lw   $t8, 4(%block)
    lw   $t9, 8(%block)
    sw   $t9, 8($t8)
    sw   $t8, 4($t9)
    lw   $t7, anchor
    bne  $t7, %block, stays
    sw   $t9, anchor
stays:
.end_macro

    .data
anchor: .word 0
dummy:  .word 0
    .text
heap_init:
    sw   $a0, anchor
    sw   $a0, dummy
    sw   $a0, 4($a0)
    sw   $a0, 8($a0)
    li   $t0, 16
    tags($a0, $t0, 1)
    addi $t1, $a0, 16
    subi $a1, $a1, 20
    tags($t1, $a1, 0)
    li   $t0, 1
    sw   $t0, ($t9)
    insert($t1, $a0)
    jr   $ra

new:
    bltz $a0, none
    slti $t0, $a0, 8
    li   $t1, 8
    movn $a0, $t1, $t0
    addiu $a0, $a0, 3
    srl  $a0, $a0, 2
    sll  $a0, $a0, 2
    addiu $a0, $a0, 8
    lw   $v0, anchor
    lw   $a2, dummy
    lw   $a3, 8($v0)        # the last block to try
look:
    lw   $a1, ($v0)
    beq  $v0, $a2, pass
    bleu $a0, $a1, got
pass:
    beq  $v0, $a3, none
    lw   $v0, 4($v0)
    j    look
none:
    move $v0, $0
    jr   $ra
got:
    lw   $t0, 8($v0)
    remove($v0)
    sub  $t1, $a1, $a0
    blt  $t1, WASTE, whole
    move $a1, $a0
    add  $t2, $v0, $a0
    tags($t2, $t1, 0)
    insert($t2, $t0)
whole:
    tags($v0, $a1, 1)
    lw   $t0, 4($t0)
    li   $t1, ROVING
    movz $t0, $a2, $t1
    sw   $t0, anchor
    addi $v0, $v0, 4
    jr   $ra

delete:
    beqz $a0, finished
    subi $a0, $a0, 4
    lw   $a1, ($a0)
    subi $a1, $a1, 1
    add  $t0, $a0, $a1
    lw   $t1, ($t0)
    sll  $t2, $t1, 31
    bltz $t2, left
    remove($t0)
    add  $a1, $a1, $t1
left:
    lw   $t1, -4($a0)
    sll  $t2, $t1, 31
    bltz $t2, alone
    sub  $a0, $a0, $t1
    remove($a0)
    add  $a1, $a1, $t1
alone:
    tags($a0, $a1, 0)
    lw   $t0, dummy
    insert($a0, $t0)
finished:
    jr   $ra
