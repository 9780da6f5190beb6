# Tries the edges of the allocators' interface, and prints what each request returns.
# It ends with status 1 if a call has changed a saved register, $fp or $sp.

POOL_BYTES = 4096

        .data
        .align  3
pool:   .space  POOL_BYTES
stack:  .word   0

        .macro  for_saved(%do)
        %do($s0, 1)
        %do($s1, 2)
        %do($s2, 3)
        %do($s3, 4)
        %do($s4, 5)
        %do($s5, 6)
        %do($s6, 7)
        %do($s7, 8)
        %do($fp, 9)
        .end_macro

        .macro  set(%register, %value)
        li      %register, %value
        .end_macro

        .macro  verify(%register, %value)
        bne     %register, %value, changed
        .end_macro

        .macro  request(%bytes)
        li      $a0, %bytes
        jal     new
        move    $t0, $v0
        sltu    $a0, $zero, $v0
        li      $v0, 1                  # print_int
        syscall
        move    $a0, $t0
        jal     delete
        .end_macro

        .text
        .globl  main
main:
        sw      $sp, stack
        for_saved(set)
        la      $a0, pool
        li      $a1, POOL_BYTES
        jal     heap_init
        request(0)
        request(1)
        request(POOL_BYTES)
        request(0x7fffffff)
        request(0x80000000)
        request(-8)
        request(-1)
        request(32)
        for_saved(verify)
        lw      $t0, stack
        bne     $t0, $sp, changed
        li      $v0, 10                 # exit
        syscall
changed:
        li      $a0, 1
        li      $v0, 17                 # exit2
        syscall
