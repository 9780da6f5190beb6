# A correct user of any allocator. It fills SLOTS slots with blocks; then, ROUNDS times, it reads
# and deletes the block of a random slot, and puts a new one there. At the end it deletes them all.

SLOTS      = 40
SLOT_BYTES = 160                        # 4 for each slot
ROUNDS     = 1500
POOL_BYTES = 0x10000

        .data
        .align  2
slots:  .space  SLOT_BYTES

        .text
        .globl  main
#   $s0  a slot's offset    $s1  rounds left    $s2  the generator's state    $s3  a checksum
main:   li      $a0, POOL_BYTES
        li      $v0, 9                  # sbrk
        syscall
        move    $a0, $v0
        li      $a1, POOL_BYTES
        jal     heap_init
        li      $s2, 1
        li      $s3, 0
        li      $s0, SLOT_BYTES
fill_all:
        addiu   $s0, $s0, -4
        move    $a0, $s0
        move    $a1, $s2
        jal     fill_slot
        move    $s2, $v0
        bnez    $s0, fill_all
        li      $s1, ROUNDS
one_round:
        srl     $s0, $s2, 12
        li      $t0, SLOTS
        divu    $s0, $t0
        mfhi    $s0
        sll     $s0, $s0, 2
        move    $a0, $s0
        jal     empty_slot
        addu    $s3, $s3, $v0
        move    $a0, $s0
        move    $a1, $s2
        jal     fill_slot
        move    $s2, $v0
        addiu   $s1, $s1, -1
        bnez    $s1, one_round
        li      $s0, SLOT_BYTES
empty_all:
        addiu   $s0, $s0, -4
        move    $a0, $s0
        jal     empty_slot
        addu    $s3, $s3, $v0
        bnez    $s0, empty_all
        move    $a0, $s3
        li      $v0, 1                  # print_int
        syscall
        li      $v0, 10                 # exit
        syscall

# fill_slot($a0 = a slot's offset, $a1 = the generator's state) -> $v0 = its next state.
fill_slot:
        li      $t0, 1664525
        mul     $a1, $a1, $t0
        addiu   $a1, $a1, 12345
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $a0, 4($sp)
        sw      $a1, 8($sp)
        srl     $a0, $a1, 20
        andi    $a0, $a0, 0x1c
        addiu   $a0, $a0, 4             # 4 to 32 bytes
        jal     new
        lw      $t0, 4($sp)
        sw      $v0, slots($t0)
        sw      $t0, 0($v0)
        lw      $v0, 8($sp)
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 16
        jr      $ra

# empty_slot($a0 = a slot's offset) -> $v0 = what its block held.
empty_slot:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        lw      $a0, slots($a0)
        lw      $t0, 0($a0)
        sw      $t0, 4($sp)
        jal     delete
        lw      $v0, 4($sp)
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra
