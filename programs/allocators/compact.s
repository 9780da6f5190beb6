# Mark and compact: slide every reachable cell to the front of the pool.
# After Pascal Van Hentenryck's CS31 lecture.
#
#   +--------+------------+------+----------+----------------+------------+
#   | marked | forwarding | size | pointers | pointer fields | other data |
#   +--------+------------+------+----------+----------------+------------+
#   -16      -12          -8     -4         0
#
# A cell is known by the address of its payload, which begins with as many
# pointer fields as `pointers` says. Each is another cell, or 0. Unused memory
# is made of cells too, marked by `pointers` = -1, so adding sizes walks the
# whole pool. The last cell is always an empty one, and new cuts from its front.
#
# Nothing is reused until the program calls collect, since only the program
# knows its roots. Every phase looks at each cell or pointer once: linear time.
#
#@heap mark at 0; forward at 4; size at 8; free at 12, value EMPTY; header HEADER
#@heap pointers at 16, count at 12
#@heap new new; new new_cell
#@heap collect collect, phases mark find_addresses fix_pointers move_cells
#@heap promise aligned 8
#@heap helper print_cells

MARKED     = -16
FORWARDING = -12                        # where the cell is going
SIZE       = -8                         # the whole cell, in bytes
POINTERS   = -4
HEADER     = 16
EMPTY      = -1
ROUND      = 7                          # add ROUND, then keep the bits in GRAIN,
GRAIN      = -8                         # to round up to a multiple of 8

        .data
first_cell:     .word   0
empty_cell:     .word   0               # the last cell, or 0 with no pool
at_text:        .asciiz " at +"
gap_text:       .asciiz "  "
empty_text:     .asciiz " (empty)"

        .text
        .globl  heap_init
        .globl  new
        .globl  new_cell
        .globl  delete
        .globl  collect
        .globl  print_cells

# heap_init($a0 = pool, $a1 = bytes): the pool becomes one empty cell.
heap_init:
        and     $a1, $a1, GRAIN
        addiu   $a0, $a0, HEADER
        sw      $a0, first_cell
        sw      $zero, empty_cell
        bgeu    $a1, HEADER, make_last  # which returns to our caller
        jr      $ra

# make_last($a0 = cell, $a1 = size): write the empty cell that ends the pool.
make_last:
        sw      $zero, MARKED($a0)
        sw      $zero, FORWARDING($a0)
        sw      $a1, SIZE($a0)
        li      $t0, EMPTY
        sw      $t0, POINTERS($a0)
        sw      $a0, empty_cell
        jr      $ra

# new($a0 = bytes) -> $v0 = a cell with no pointer fields, or 0.
new:
        li      $a1, 0                  # and on into new_cell

# new_cell($a0 = bytes, $a1 = pointer fields among them) -> $v0 = a cell whose
# pointers are all null, or 0 when nothing fits.
#   $t0  the cell's size    $t1  the bytes left behind it
new_cell:
        bltz    $a0, new_fail           # 2 GiB or more: the sum would wrap
        srl     $t0, $a0, 2
        bgtu    $a1, $t0, new_fail      # more pointers than words
        addiu   $t0, $a0, HEADER
        addiu   $t0, $t0, ROUND
        and     $t0, $t0, GRAIN
        lw      $v0, empty_cell
        beqz    $v0, new_fail
        lw      $t1, SIZE($v0)
        subu    $t2, $t1, HEADER        # the last cell must keep its header
        bgtu    $t0, $t2, new_fail
        subu    $t1, $t1, $t0
        sw      $t0, SIZE($v0)
        sw      $a1, POINTERS($v0)
        move    $t2, $v0
new_clear:
        beqz    $a1, new_rest
        sw      $zero, 0($t2)
        addiu   $t2, $t2, 4
        addiu   $a1, $a1, -1
        b       new_clear
new_rest:
        addu    $a0, $v0, $t0
        move    $a1, $t1
        j       make_last               # which returns $v0 to our caller
new_fail:
        li      $v0, 0
        jr      $ra

# delete($a0 = cell, or 0): the cell becomes empty. Calling it is optional, as
# collect finds the garbage anyway.
delete:
        beqz    $a0, delete_done
        li      $t0, EMPTY
        sw      $t0, POINTERS($a0)
delete_done:
        jr      $ra

# collect($a0 = an array of roots, $a1 = how many): keep what the roots reach.
# The roots are updated; any other pointer into the pool is stale afterwards.
#   $s0  the roots    $s1  how many    $s2  where the empty cell will be
collect:
        lw      $t0, empty_cell
        beqz    $t0, collect_done
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        sw      $s2, 12($sp)
        move    $s0, $a0
        move    $s1, $a1
        jal     mark
        jal     find_addresses
        move    $s2, $v0
        move    $a0, $s0
        move    $a1, $s1
        jal     fix_pointers
        move    $a0, $s2
        jal     move_cells
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        lw      $s2, 12($sp)
        addiu   $sp, $sp, 16
collect_done:
        jr      $ra

# mark($a0 = roots, $a1 = how many): mark every cell that they reach.
# Recursion could overflow the stack on a long list. Instead, the cells waiting
# to be scanned are chained through their forwarding fields, idle until phase 1.
#   $a0  the next pointer to follow    $a1  how many remain in this array or cell
#   $t0  the cell it points at         $t1  the first waiting cell, or 0
mark:
        li      $t1, 0
mark_pointer:
        blez    $a1, mark_waiting
        lw      $t0, 0($a0)
        addiu   $a0, $a0, 4
        addiu   $a1, $a1, -1
        beqz    $t0, mark_pointer       # null
        lw      $t2, MARKED($t0)
        bnez    $t2, mark_pointer       # shared, or on a cycle
        li      $t2, 1
        sw      $t2, MARKED($t0)
        sw      $t1, FORWARDING($t0)
        move    $t1, $t0
        b       mark_pointer
mark_waiting:
        beqz    $t1, mark_done
        move    $a0, $t1
        lw      $a1, POINTERS($a0)
        lw      $t1, FORWARDING($a0)
        sw      $zero, FORWARDING($a0)
        b       mark_pointer
mark_done:
        jr      $ra

# Phase 1. find_addresses() -> $v0 = the place after the last marked cell.
# Each marked cell learns where it will go. Nothing moves yet.
#   $t0  the cell    $t1  the last cell    $v0  the next place to give out
find_addresses:
        lw      $t0, first_cell
        lw      $t1, empty_cell
        move    $v0, $t0
find_cell:
        beq     $t0, $t1, find_done
        lw      $t2, SIZE($t0)
        lw      $t3, MARKED($t0)
        beqz    $t3, find_next
        sw      $v0, FORWARDING($t0)
        addu    $v0, $v0, $t2
find_next:
        addu    $t0, $t0, $t2
        b       find_cell
find_done:
        jr      $ra

# Phase 2. fix_pointers($a0 = roots, $a1 = how many): replace every pointer, in
# the roots and then in each marked cell, by its target's forwarding address.
#   $a0  the next pointer to fix    $a1  how many remain in this array or cell
#   $t0  the next cell to visit     $t1  the last cell
fix_pointers:
        lw      $t0, first_cell
        lw      $t1, empty_cell
fix_pointer:
        blez    $a1, fix_cell
        lw      $t2, 0($a0)
        beqz    $t2, fix_next           # null stays null
        lw      $t2, FORWARDING($t2)
        sw      $t2, 0($a0)
fix_next:
        addiu   $a0, $a0, 4
        addiu   $a1, $a1, -1
        b       fix_pointer
fix_cell:
        beq     $t0, $t1, fix_done
        move    $a0, $t0
        lw      $t2, SIZE($a0)
        addu    $t0, $t0, $t2
        lw      $t2, MARKED($a0)
        beqz    $t2, fix_cell
        lw      $a1, POINTERS($a0)
        b       fix_pointer
fix_done:
        jr      $ra

# Phase 3. move_cells($a0 = where the empty cell goes): copy each marked cell to
# its place, unmarked again. Cells only move down, so copying upwards is safe.
#   $t0  the cell    $t1  the last cell    $t2  the cell after this one
#   $t3  where the word being copied goes
move_cells:
        lw      $t2, first_cell
        lw      $t1, empty_cell
move_cell:
        move    $t0, $t2
        lw      $t4, SIZE($t0)          # read now: the move may overwrite it
        addu    $t2, $t0, $t4
        beq     $t0, $t1, move_done
        lw      $t4, MARKED($t0)
        beqz    $t4, move_cell
        lw      $t3, FORWARDING($t0)
        sw      $zero, MARKED($t0)
        sw      $zero, FORWARDING($t0)
move_word:
        lw      $t4, MARKED($t0)        # MARKED is a cell's first word
        sw      $t4, MARKED($t3)
        addiu   $t0, $t0, 4
        addiu   $t3, $t3, 4
        bne     $t0, $t2, move_word
        b       move_cell
move_done:
        subu    $a1, $t2, $a0           # all the rest is one empty cell
        j       make_last

# print_cells(): print each cell's size and its offset in the pool.
#   $t0  the cell    $t1  the first cell    $t2  the last
print_cells:
        lw      $t1, first_cell
        lw      $t2, empty_cell
        move    $t0, $t1
print_cell:
        bgtu    $t0, $t2, print_end
        la      $a0, gap_text
        li      $v0, 4                  # print_string
        syscall
        lw      $a0, SIZE($t0)
        li      $v0, 1                  # print_int
        syscall
        la      $a0, at_text
        li      $v0, 4
        syscall
        subu    $a0, $t0, $t1
        li      $v0, 1
        syscall
        lw      $t3, POINTERS($t0)
        bne     $t3, EMPTY, print_next
        la      $a0, empty_text
        li      $v0, 4
        syscall
print_next:
        lw      $t3, SIZE($t0)
        addu    $t0, $t0, $t3
        b       print_cell
print_end:
        li      $a0, 10                 # a newline
        li      $v0, 11                 # print_char
        syscall
        jr      $ra
