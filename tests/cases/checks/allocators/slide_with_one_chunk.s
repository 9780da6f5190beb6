# The free-list routine of the CS31 lecture tests its count last, so a count of 1 runs on for ever.
# says: freelist+1040

        .data
freelist: .word   0:260
done:   .asciiz "ready"
        .eq     chunksz 16
        .eq     numchunks 12
        .eq     top 8
        .eq     next 0

        .text
main:   sub     $sp,$sp,12
        li      $t0,104
        sw      $t0,12($sp)
        li      $t0,1
        sw      $t0,8($sp)
        la      $t0,freelist
        sw      $t0,4($sp)
        jal     init
        add     $sp,$sp,12
        li      $v0, 10
        syscall

init:   sub     $sp,$sp,4
        sw      $ra,4($sp)
        lw      $t0,top($sp)
        lw      $t1,numchunks($sp)
        lw      $t2,chunksz($sp)
        sub     $t1,$t1,1
loop:   add     $t3,$t2,$t0
        sw      $t3,next($t0)           #! error out-of-pool
        move    $t0,$t3
        sub     $t1,$t1,1
        bnez    $t1,loop
        sw      $0,next($t0)
        lw      $ra,4($sp)
        add     $sp,$sp,4
        jr      $ra
