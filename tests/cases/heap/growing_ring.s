# An allocator in a format that no shipped one has: the free blocks form a ring in
# address order, entered by a roving pointer, and the pool grows by sbrk.
# It never splits or merges: a free block serves a request of its own size.
#
#@heap pool from [low] to [high]
#@heap size at SIZE, unit 8; header 8
#@heap list rover, next at NEXT, ring
#@heap promise sorted

SIZE = 0
NEXT = 4

        .data
low:    .word   0
high:   .word   0
rover:  .word   0

        .text
        .globl  heap_init
        .globl  new
        .globl  delete
heap_init:
        li      $a0, 0
        li      $v0, 9                  # sbrk
        syscall
        sw      $v0, low
        sw      $v0, high
        jr      $ra

#   $a0  the size wanted, in units    $t0  the block before $t1    $t2  the rover
new:
        addiu   $a0, $a0, 15
        srl     $a0, $a0, 3
        lw      $t2, rover
        beqz    $t2, grow
        move    $t0, $t2
search:
        lw      $t1, NEXT($t0)
        lw      $t3, SIZE($t1)
        beq     $t3, $a0, take
        move    $t0, $t1
        bne     $t0, $t2, search
grow:
        move    $t3, $a0
        sll     $a0, $a0, 3
        li      $v0, 9
        syscall
        sw      $t3, SIZE($v0)
        addu    $t3, $v0, $a0
        sw      $t3, high
        addiu   $v0, $v0, 8
        jr      $ra
take:
        lw      $t3, NEXT($t1)
        sw      $t3, NEXT($t0)
        bne     $t0, $t1, taken
        li      $t0, 0                  # it was the only free block
taken:
        sw      $t0, rover
        addiu   $v0, $t1, 8
        jr      $ra

#   $a0  the block    $t0, $t1  the two that it may go between
delete:
        addiu   $a0, $a0, -8
        lw      $t1, rover
        bnez    $t1, place
        sw      $a0, NEXT($a0)
        sw      $a0, rover
        jr      $ra
place:
        move    $t0, $t1
        lw      $t1, NEXT($t0)
        subu    $t2, $a0, $t0           # unsigned distances go round the ring
        subu    $t3, $t1, $t0
        addiu   $t3, $t3, -1
        bgtu    $t2, $t3, place
        sw      $t1, NEXT($a0)
        sw      $a0, NEXT($t0)
        sw      $t0, rover
        jr      $ra
