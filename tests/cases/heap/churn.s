# A workload for any allocator: fill SLOTS slots, then ROUNDS times pick a slot at
# random, and delete its block if it has one, or else give it a new one.

SLOTS      = 40
ROUNDS     = 60
POOL_BYTES = 0x100000
SIZE_MASK  = 0xfc                       # requests are 4 to SIZE_MASK + 4 bytes

        .text
        .globl  main
#   $s0  the slots    $s1  calls made    $s2  the generator's state    $s3  a slot
main:
        li      $a0, SLOTS
        sll     $a0, $a0, 3
        li      $v0, 9                  # sbrk
        syscall
        move    $s0, $v0
        li      $a0, POOL_BYTES
        li      $v0, 9
        syscall
        move    $a0, $v0
        li      $a1, POOL_BYTES
        jal     heap_init
        li      $s1, 0
        li      $s2, 1
round:
        li      $t0, 1664525
        mul     $s2, $s2, $t0
        addiu   $s2, $s2, 12345
        move    $t1, $s1
        li      $t0, SLOTS
        blt     $s1, $t0, chosen
        srl     $t1, $s2, 12
        remu    $t1, $t1, $t0
chosen:
        sll     $t1, $t1, 2
        addu    $s3, $s0, $t1
        lw      $a0, 0($s3)
        beqz    $a0, fill
        jal     delete
        sw      $zero, 0($s3)
        b       counted
fill:
        srl     $a0, $s2, 20
        andi    $a0, $a0, SIZE_MASK
        addiu   $a0, $a0, 4
        jal     new
        sw      $v0, 0($s3)
counted:
        addiu   $s1, $s1, 1
        li      $t0, SLOTS + ROUNDS
        blt     $s1, $t0, round
        li      $v0, 10                 # exit
        syscall
