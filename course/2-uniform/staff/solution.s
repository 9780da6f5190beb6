# Lab 2: equal chunks on a free list. See handout.md.
#
# These two lines let mipskit draw your list. Leave them as they are.
#@heap size CHUNK; list free_head, next at NEXT
#@heap new new, bytes $a0

CHUNK = 32                              # bytes; always a multiple of 4
NEXT  = 0                               # where a free chunk keeps its link
NONE  = -1                              # ends a list of indices

        .data
free_head:      .word   0               # the first free chunk, or 0

        .text
        .globl  heap_init
        .globl  new
        .globl  delete

# heap_init($a0 = pool, $a1 = bytes): link every whole chunk, lowest first.
heap_init:
#{
#>      # TODO (part 1)
        la      $t0, free_head          # the link to fill in next
init_chunk:
        bltu    $a1, CHUNK, init_end
        sw      $a0, 0($t0)
        addiu   $t0, $a0, NEXT
        addiu   $a0, $a0, CHUNK
        subu    $a1, $a1, CHUNK
        b       init_chunk
init_end:
        sw      $zero, 0($t0)
#}
        jr      $ra

# new($a0 = bytes) -> $v0 = the first free chunk, or 0.
new:
        li      $v0, 0
#{
#>      # TODO (part 2)
        bgtu    $a0, CHUNK, new_done
        lw      $v0, free_head
        beqz    $v0, new_done
        lw      $t0, NEXT($v0)
        sw      $t0, free_head          # the second chunk is now the first
new_done:
#}
        jr      $ra

# delete($a0 = a chunk, or 0): put it on the front of the list.
delete:
#{
#>      # TODO (part 3)
        beqz    $a0, delete_done
        lw      $t1, free_head
        sw      $t1, NEXT($a0)
        sw      $a0, free_head
delete_done:
#}
        jr      $ra

# Part 4 is a second allocator, whose links are word indices. It keeps
# everything in its pool: word 0 is the head, and chunk 0 is never handed out.

# index_init($a0 = pool, $a1 = chunks, at least 1): link chunks 1, 2, ...
index_init:
#{
#>      # TODO (part 4)
        move    $t0, $a0                # chunk 0's link is the head
index_link:
        addiu   $a1, $a1, -1
        beqz    $a1, index_end
        addiu   $t1, $t0, CHUNK
        subu    $t2, $t1, $a0
        srl     $t2, $t2, 2
        sw      $t2, NEXT($t0)
        move    $t0, $t1
        b       index_link
index_end:
        li      $t2, NONE
        sw      $t2, NEXT($t0)
#}
        jr      $ra

# index_new($a0 = pool) -> $v0 = the index of the first free chunk, or NONE.
index_new:
#{
#>      # TODO (part 4)
#>      li      $v0, NONE
        lw      $v0, 0($a0)
        beq     $v0, NONE, index_full
        sll     $t0, $v0, 2
        addu    $t0, $a0, $t0
        lw      $t1, NEXT($t0)
        sw      $t1, 0($a0)
index_full:
#}
        jr      $ra

# index_delete($a0 = pool, $a1 = a chunk's index): put it on the front.
index_delete:
#{
#>      # TODO (part 4)
        sll     $t0, $a1, 2
        addu    $t0, $a0, $t0
        lw      $t1, 0($a0)
        sw      $t1, NEXT($t0)
        sw      $a1, 0($a0)
#}
        jr      $ra
