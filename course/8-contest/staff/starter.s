# Lab 8: any design you like. See handout.md.
#
# This allocator is correct and very fast, but it never uses memory twice.
# Each block has its payload's size in the word before it.

        .data
top:            .word   0               # the first byte never handed out
limit:          .word   0               # just past the pool

        .text
        .globl  heap_init
        .globl  new
        .globl  delete
        .globl  realloc

# heap_init($a0 = pool, $a1 = bytes). The pool starts at a multiple of 8.
heap_init:
        addu    $a1, $a1, $a0
        sw      $a1, limit
        sw      $a0, top
        jr      $ra

# new($a0 = bytes) -> $v0 = payload, or 0.
new:
        lw      $t0, top
        lw      $t1, limit
        li      $v0, 0
        bltz    $a0, new_done
        addiu   $a0, $a0, 3
        and     $a0, $a0, -4
        addiu   $t2, $a0, 4
        subu    $t1, $t1, $t0
        bgtu    $t2, $t1, new_done
        sw      $a0, 0($t0)
        addiu   $v0, $t0, 4
        addu    $t0, $t0, $t2
        sw      $t0, top
new_done:
        jr      $ra

# delete($a0 = payload, or 0).
delete:
        jr      $ra

# realloc($a0 = payload, $a1 = bytes) -> $v0 = a payload of that many bytes that
# begins as the old one did, or 0 with the old one left as it was.
realloc:
        addiu   $sp, $sp, -16
        sw      $a0, 0($sp)
        sw      $a1, 4($sp)
        sw      $ra, 8($sp)
        move    $a0, $a1
        jal     new
        beqz    $v0, realloc_done
        sw      $v0, 12($sp)
        lw      $a0, 0($sp)
        lw      $t0, -4($a0)            # copy the smaller of the two sizes
        lw      $t1, 4($sp)
        bleu    $t0, $t1, realloc_copy
        move    $t0, $t1
realloc_copy:
        move    $t1, $a0
        addu    $t0, $t1, $t0
realloc_word:
        bgeu    $t1, $t0, realloc_free
        lw      $t2, 0($t1)
        sw      $t2, 0($v0)
        addiu   $t1, $t1, 4
        addiu   $v0, $v0, 4
        b       realloc_word
realloc_free:
        jal     delete
        lw      $v0, 12($sp)
realloc_done:
        lw      $ra, 8($sp)
        addiu   $sp, $sp, 16
        jr      $ra
