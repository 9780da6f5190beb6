# One search for all three policies: each block gets a cost, and the cheapest
# wins. It tracks the block before, where the solution tracks a link's address.
POLICY = 0
HEADER = 8
GRAIN = 16
        .data
free_head: .word 0
        .text
heap_init:
    sw   $a1, ($a0)
    sw   $0, 4($a0)
    sw   $a0, free_head
    jr   $ra

new:
    li   $v0, 0
    bltz $a0, out
    li   $t0, GRAIN
    addu $a0, $a0, HEADER
    subu $a0, $a0, 1
    divu $a0, $a0, $t0
    addu $a0, $a0, 1
    mul  $a0, $a0, $t0
    li   $a1, 0             # the winner
    li   $a2, 0             # the block before it
    li   $a3, -1            # its cost
    li   $t1, 0
    lw   $t0, free_head
    j    test
visit:
    lw   $t2, ($t0)
    sub  $t2, $t2, $a0      # best fit: the bytes to spare
    bltz $t2, onward
    li   $t3, POLICY
    movz $t2, $0, $t3       # first fit: all cost the same
    bne  $t3, 2, compare
    neg  $t2, $t2           # worst fit: more is cheaper, but 0 is cheapest
    srl  $t2, $t2, 1
compare:
    bgeu $t2, $a3, onward
    move $a1, $t0
    move $a2, $t1
    move $a3, $t2
onward:
    move $t1, $t0
    lw   $t0, 4($t0)
test:
    bnez $t0, visit
    beqz $a1, out
    addu $v0, $a1, HEADER
    lw   $t0, 4($a1)
    lw   $t2, ($a1)
    sub  $t2, $t2, $a0
    blez $t2, relink
    sw   $a0, ($a1)
    add  $t1, $a1, $a0
    sw   $t0, 4($t1)
    sw   $t2, ($t1)
    move $t0, $t1
relink:
    beqz $a2, front
    sw   $t0, 4($a2)
out:
    jr   $ra

delete:
    beqz $a0, out
    subu $t0, $a0, HEADER
    lw   $t1, free_head
    sw   $t1, 4($t0)
front:
    sw   $t0, free_head
    jr   $ra
