# Reads a graph, builds it with `compact`, collects, and prints the pool's address, the
# roots, and the pool up to the header of its first empty cell.
#
# The input is numbers, one a line: how many cells; for each its words and how many of
# them are pointers; then each cell's words; then how many roots, and the roots.
# A pointer is a cell's number counted from 1, or 0.

POOL_BYTES = 0x80000

        .data
cells:  .word   0:10001                 # by number; cells[0] stays null
words:  .word   0:10001
start:  .word   pool
roots:  .word   0:16
        .align  3
pool:   .space  POOL_BYTES

        .macro  read()
        li      $v0, 5                  # read_int
        syscall
        .end_macro

        .macro  print_words(%from, %to)
more:   lw      $a0, 0(%from)
        li      $v0, 1                  # print_int
        syscall
        li      $a0, ' '
        li      $v0, 11                 # print_char
        syscall
        addiu   %from, %from, 4
        bne     %from, %to, more
        .end_macro

        .text
        .globl  main
#   $s0  4 times the number of cells    $s1  4 times a cell's number
main:
        la      $a0, pool
        li      $a1, POOL_BYTES
        jal     heap_init
        read()
        sll     $s0, $v0, 2
        li      $s1, 0
make:
        addiu   $s1, $s1, 4
        read()
        sw      $v0, words($s1)
        sll     $a0, $v0, 2
        read()
        move    $a1, $v0
        jal     new_cell
        sw      $v0, cells($s1)
        bne     $s1, $s0, make

        li      $s1, 0
fill:
        addiu   $s1, $s1, 4
        lw      $a0, cells($s1)
        lw      $a1, words($s1)
        lw      $a2, -4($a0)            # its pointer count
        jal     read_words
        bne     $s1, $s0, fill

        read()
        move    $s2, $v0
        la      $a0, roots
        move    $a1, $s2
        move    $a2, $s2
        jal     read_words
        la      $a0, roots
        move    $a1, $s2
        jal     collect

        la      $t0, start
        sll     $t1, $s2, 2
        la      $t1, roots($t1)
        print_words($t0, $t1)
        la      $t0, pool
        move    $t1, $t0
last:
        lw      $t2, 12($t1)
        bltz    $t2, show               # the first empty cell
        lw      $t2, 8($t1)
        addu    $t1, $t1, $t2
        b       last
show:
        addiu   $t1, $t1, 16
        print_words($t0, $t1)
        li      $v0, 10                 # exit
        syscall

# read_words($a0 = where, $a1 = how many, $a2 = how many of them are pointers)
read_words:
        beqz    $a1, read_done
        read()
        blez    $a2, read_store
        sll     $v0, $v0, 2
        lw      $v0, cells($v0)
read_store:
        sw      $v0, 0($a0)
        addiu   $a0, $a0, 4
        addiu   $a1, $a1, -1
        addiu   $a2, $a2, -1
        b       read_words
read_done:
        jr      $ra
