# Lab 5: an address-ordered allocator. See handout.md.
# The design is that of an article on MALLOC and FREE for the PDP-11.
#
# These two lines say what the heap must look like. They are right.
#@heap size at SIZE, payload only; header HEADER; promise merged, sorted
#@heap list dummy pool.start, next at NEXT

SIZE     = 0                            # bytes of payload, without the header
NEXT     = 4                            # the next free block up, or 0
HEADER   = 4
SMALLEST = 8                            # a header and a link

        .data
dummy:          .word   0

        .text
        .globl  heap_init
        .globl  new
        .globl  delete

# heap_init($a0 = pool, $a1 = bytes: a multiple of 4, at least 16).
heap_init:
        sw      $a0, dummy
        addiu   $t0, $a0, SMALLEST      # the one real block
        li      $t1, 4
        sw      $t1, SIZE($a0)
        sw      $t0, NEXT($a0)
        addiu   $t1, $a1, -12           # all but the dummy and a header
        sw      $t1, SIZE($t0)
        sw      $zero, NEXT($t0)
        jr      $ra

# new($a0 = bytes) -> $v0 = payload, or 0.
#   $t0  the block being tried    $t1  the one before it    $t2  bytes to spare
new:
        li      $v0, 0
        bltz    $a0, new_done
        seq     $t0, $a0, $zero         # even 0 bytes need room for a link
        addu    $a0, $a0, $t0
        addiu   $a0, $a0, 3
        and     $a0, $a0, -4
        lw      $t0, dummy
new_next:
        move    $t1, $t0
        lw      $t0, NEXT($t0)
        beqz    $t0, new_done
        lw      $t2, SIZE($t0)
        subu    $t2, $t2, $a0
        bltz    $t2, new_next
        bltu    $t2, SMALLEST, new_whole
new_split:
        sw      $a0, SIZE($t0)
        addiu   $v0, $t0, HEADER
        addu    $t3, $v0, $a0           # the rest
        subu    $t2, $t2, HEADER
        sw      $t2, SIZE($t3)
        lw      $t4, NEXT($t0)
        sw      $t4, NEXT($t3)
        sw      $t3, NEXT($t1)
        jr      $ra
new_whole:
        lw      $t4, NEXT($t0)
        sw      $t4, NEXT($t1)
        addiu   $v0, $t0, HEADER
new_done:
        jr      $ra

# delete($a0 = payload, or 0).
#   $t0  the block    $t1  the free block below it    $t2  the one above it
delete:
        beqz    $a0, delete_done
        subu    $t0, $a0, HEADER
        lw      $t1, dummy
delete_find:
        lw      $t2, NEXT($t1)
        beqz    $t2, delete_below
        bgtu    $t2, $t0, delete_above
        move    $t1, $t2
        b       delete_find

delete_above:                           # does the block above touch this one?
        lw      $t3, SIZE($t0)
        addu    $t4, $a0, $t3
        bne     $t4, $t2, delete_below
        lw      $t4, SIZE($t2)
        addiu   $t4, $t4, HEADER
        addu    $t3, $t3, $t4
        sw      $t3, SIZE($t0)
        lw      $t2, NEXT($t2)
        sw      $t2, NEXT($t0)
        sw      $t0, NEXT($t1)

delete_below:                           # does the block below?
        lw      $t3, dummy
        beq     $t3, $t1, delete_link
        lw      $t3, SIZE($t1)
        addu    $t4, $t1, $t3
        addiu   $t4, $t4, HEADER
        bne     $t4, $t0, delete_link
        lw      $t4, SIZE($t0)
        addiu   $t4, $t4, HEADER
        addu    $t3, $t3, $t4
        sw      $t3, SIZE($t1)
        sw      $t2, NEXT($t1)
        jr      $ra

delete_link:                            # the block joins the list
        sw      $t2, NEXT($t0)
        sw      $t0, NEXT($t1)
delete_done:
        jr      $ra
