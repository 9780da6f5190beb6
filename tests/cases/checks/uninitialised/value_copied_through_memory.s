# The copies are no mistake; the branch is.
        .data
slot:   .word   0
        .text
main:   move    $t1, $t5                #~ $t5, which nothing has set
        sw      $t1, slot
        lw      $t2, slot
        bgtz    $t2, main               #! error uninitialised
        li      $v0, 10
        syscall
