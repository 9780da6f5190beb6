# delete links the list to the middle of a chunk.
#@heap size 16; list free_head, next at 0
        .data
free_head:      .word   0
pool:           .space  64

        .text
main:   la      $a0, pool
        li      $a1, 64
        jal     heap_init
        jal     new
        move    $a0, $v0
        jal     delete
        li      $v0, 10
        syscall

heap_init:
        addu    $t0, $a0, $a1
        li      $t1, 0
link:   addiu   $t0, $t0, -16
        sw      $t1, 0($t0)
        move    $t1, $t0
        bne     $t0, $a0, link
        sw      $t1, free_head
        jr      $ra

new:    lw      $v0, free_head
        lw      $t0, 0($v0)
        sw      $t0, free_head
        jr      $ra

delete: lw      $t0, free_head
        addiu   $t0, $t0, 4
        sw      $t0, 0($a0)
        sw      $a0, free_head
        jr      $ra
