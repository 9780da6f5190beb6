# Lab 7: mark, then compact in three phases. See handout.md.
# After Pascal Van Hentenryck's CS31 lecture.
#
# These lines let mipskit draw your heap. Leave them as they are.
#@heap blocks to [top], rest free; size at SIZE; mark at MARKED; forward at FORWARD
#@heap pointers at LEFT, count 2
#@heap collect collect, phases mark_roots find_addresses fix_pointers move_cells

MARKED   = 0                            # 1 if the cell can be reached, else 0
FORWARD  = 4                            # where the cell is going
SIZE     = 8                            # of the whole cell, in bytes
LEFT     = 12                           # two pointers to cells; either may be 0
RIGHT    = 16
SMALLEST = 20                           # any data follows the five fields

        .data
first:          .word   0               # the first cell
top:            .word   0               # just past the last cell
limit:          .word   0               # just past the pool

        .text
        .globl  heap_init
        .globl  new
        .globl  collect

# mark($a0 = a cell, or 0): mark it, and every cell that it leads to.
mark:
#{
#>      # TODO (part 1)
        move    $t0, $a0
        li      $t2, 0                  # a chain of cells whose RIGHT is still to do
mark_cell:
        beqz    $t0, mark_waiting
        lw      $t3, MARKED($t0)
        bnez    $t3, mark_waiting       # shared, or on a cycle
        li      $t3, 1
        sw      $t3, MARKED($t0)
        sw      $t2, FORWARD($t0)       # FORWARD is idle until phase 1
        move    $t2, $t0
        lw      $t0, LEFT($t0)
        b       mark_cell
mark_waiting:
        beqz    $t2, mark_done
        move    $t3, $t2
        lw      $t2, FORWARD($t3)
        sw      $zero, FORWARD($t3)
        lw      $t0, RIGHT($t3)
        b       mark_cell
mark_done:
#}
        jr      $ra

# Phase 1. find_addresses(): set FORWARD in each marked cell.
find_addresses:
#{
#>      # TODO (part 2)
        lw      $t0, first              # the cell
        lw      $t1, top
        move    $t2, $t0                # the next place to give out
find_cell:
        bgeu    $t0, $t1, find_done
        lw      $t3, SIZE($t0)
        lw      $t4, MARKED($t0)
        beqz    $t4, find_onward
        sw      $t2, FORWARD($t0)
        addu    $t2, $t2, $t3
find_onward:
        addu    $t0, $t0, $t3
        b       find_cell
find_done:
#}
        jr      $ra

# Phase 2. fix_pointers($a0 = an array of roots, $a1 = how many): replace each
# pointer in the roots and in the marked cells by its target's FORWARD.
fix_pointers:
#{
#>      # TODO (part 3)
        lw      $t0, first              # the next cell to visit
        lw      $t1, top
fix_run:                                # $a1 pointers, starting at $a0
        beqz    $a1, fix_cell
        lw      $t2, 0($a0)
        addiu   $a0, $a0, 4
        addiu   $a1, $a1, -1
        beqz    $t2, fix_run            # null stays null
        lw      $t2, FORWARD($t2)
        sw      $t2, -4($a0)
        b       fix_run
fix_cell:
        bgeu    $t0, $t1, fix_done
        addiu   $a0, $t0, LEFT
        lw      $t2, MARKED($t0)
        lw      $t3, SIZE($t0)
        addu    $t0, $t0, $t3
        beqz    $t2, fix_cell
        li      $a1, 2
        b       fix_run
fix_done:
#}
        jr      $ra

# Phase 3. move_cells(): copy each marked cell to its FORWARD, unmarked again,
# and lower top to just past the last one.
move_cells:
#{
#>      # TODO (part 4)
        lw      $t0, first              # the cell
        lw      $t1, top
        move    $t2, $t0                # where the next word goes
move_cell:
        bgeu    $t0, $t1, move_done
        lw      $t3, SIZE($t0)          # now, while it is still there
        lw      $t4, MARKED($t0)
        beqz    $t4, move_onward
        sw      $zero, MARKED($t0)
        move    $t5, $t0
        addu    $t6, $t0, $t3
move_word:
        lw      $t4, 0($t5)
        sw      $t4, 0($t2)
        addiu   $t5, $t5, 4
        addiu   $t2, $t2, 4
        bne     $t5, $t6, move_word
move_onward:
        addu    $t0, $t0, $t3
        b       move_cell
move_done:
        sw      $t2, top
#}
        jr      $ra

# The rest is written for you.

# heap_init($a0 = pool, $a1 = bytes).
heap_init:
        sw      $a0, first
        sw      $a0, top
        addu    $a1, $a0, $a1
        sw      $a1, limit
        jr      $ra

# new($a0 = the cell's size: a multiple of 4, at least SMALLEST) -> $v0 = an
# unmarked cell whose pointers are null, or 0.
new:
        li      $v0, 0
        lw      $t0, top
        lw      $t1, limit
        subu    $t1, $t1, $t0
        bgtu    $a0, $t1, new_done
        move    $v0, $t0
        addu    $t0, $t0, $a0
        sw      $t0, top
        sw      $zero, MARKED($v0)
        sw      $zero, FORWARD($v0)
        sw      $a0, SIZE($v0)
        sw      $zero, LEFT($v0)
        sw      $zero, RIGHT($v0)
new_done:
        jr      $ra

# collect($a0 = an array of roots, $a1 = how many).
collect:
        addiu   $sp, $sp, -16
        sw      $a0, 0($sp)
        sw      $a1, 4($sp)
        sw      $ra, 8($sp)
        jal     mark_roots
        jal     find_addresses
        lw      $a0, 0($sp)
        lw      $a1, 4($sp)
        jal     fix_pointers
        jal     move_cells
        lw      $ra, 8($sp)
        addiu   $sp, $sp, 16
        jr      $ra

# mark_roots($a0 = an array of roots, $a1 = how many): call mark for each.
mark_roots:
        beqz    $a1, roots_done
        addiu   $sp, $sp, -16
        sw      $a0, 0($sp)
        sw      $a1, 4($sp)
        sw      $ra, 8($sp)
        lw      $a0, 0($a0)
        jal     mark
        lw      $a0, 0($sp)
        lw      $a1, 4($sp)
        lw      $ra, 8($sp)
        addiu   $sp, $sp, 16
        addiu   $a0, $a0, 4
        addiu   $a1, $a1, -1
        b       mark_roots
roots_done:
        jr      $ra
