# The handler saves and restores what it uses, whether or not that was set.
        .kdata
saved:  .word   0
        .ktext  0x80000180
        sw      $t5, saved
        mfc0    $t5, $14
        addiu   $t5, $t5, 4
        mtc0    $t5, $14
        lw      $t5, saved
        eret
        .text
main:   teq     $zero, $zero
        li      $v0, 10
        syscall
