# Like the CS31 slide's, this routine tests its count last, so a count of 1 runs on for ever.
# says: pool+104
#@heap size 104; list freelist, next at next
#@heap init init, pool [$sp+4], bytes [$sp+8] * [$sp+12]

        .data
freelist: .word   0:260
done:   .asciiz "ready"
        .eq     chunksz 12
        .eq     numchunks 8
        .eq     top 4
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

init:   lw      $a0, top($sp)
        lw      $a1, numchunks($sp)
        lw      $a2, chunksz($sp)
        addiu   $a1, $a1, -1
loop:   move    $v1, $a0
        addu    $a0, $a0, $a2
        sw      $a0, next($v1)           #! error out-of-pool
        addiu   $a1, $a1, -1
        bne     $a1, $zero, loop
        sw      $zero, next($a0)
        jr      $ra
