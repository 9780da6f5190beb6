# Two live cells on a cycle, each with garbage below it, and one collection.
#   mipskit heap demo.s compact.s --calls 6

        .data
pool:   .word   0:32
root:   .word   0

        .text
        .globl  main
main:
        la      $a0, pool
        li      $a1, 128
        jal     heap_init
        li      $a0, 20                 # garbage
        jal     new
        li      $a0, 32
        jal     new
        move    $s0, $v0
        li      $a0, 24                 # garbage
        jal     new
        li      $a0, 20
        jal     new
        sw      $v0, 12($s0)            # LEFT of one
        sw      $s0, 16($v0)            # RIGHT of the other
        sw      $s0, root
        la      $a0, root
        li      $a1, 1
        jal     collect
        li      $v0, 10                 # exit
        syscall
