# Three news and two deletes, to watch your allocator at work.
#   mipskit heap demo.s uniform.s --each
#   mipskit debug demo.s uniform.s
# It keeps one block to the end, so `mipskit run --check` rightly warns of a leak.

        .data
pool:   .word   0:40

        .text
        .globl  main
main:
        la      $a0, pool
        li      $a1, 160
        jal     heap_init
        li      $a0, 12
        jal     new
        move    $s0, $v0
        li      $a0, 12
        jal     new
        li      $a0, 12
        jal     new
        move    $s1, $v0
        move    $a0, $s0
        jal     delete
        move    $a0, $s1
        jal     delete
        li      $v0, 10                 # exit
        syscall
