# The exception handler of `mipskit spim`: it names the exception and carries on.
#
# It works in $k0 and $k1 alone, which belong to the kernel, and it is right
# with delayed branches and loads too.

        .kdata
__kernel:
__saved_v0:     .word 0
__saved_a0:     .word 0
# The name of each exception, by its code.
__names:        .word __interrupt, __nameless, __nameless, __nameless
                .word __bad_load, __bad_store, __bad_fetch, __bad_data
                .word __bad_syscall, __breakpoint, __reserved, __nameless
                .word __overflow, __trap, __nameless, __nameless
__opening:      .asciiz "  Exception "
__closing:      .asciiz " occurred and ignored\n"
__nameless:     .asciiz ""
__interrupt:    .asciiz "  [Interrupt] "
__bad_load:     .asciiz "  [Address error in inst/data fetch] "
__bad_store:    .asciiz "  [Address error in store] "
__bad_fetch:    .asciiz "  [Bad instruction address] "
__bad_data:     .asciiz "  [Bad data address] "
__bad_syscall:  .asciiz "  [Error in syscall] "
__breakpoint:   .asciiz "  [Breakpoint] "
__reserved:     .asciiz "  [Reserved instruction] "
__overflow:     .asciiz "  [Arithmetic overflow] "
__trap:         .asciiz "  [Trap] "
                .align 2

        .ktext 0x80000180
__handler:
        lui     $k1, %hi(__kernel)
        addiu   $k1, $k1, %lo(__kernel)
        sw      $v0, __saved_v0 - __kernel($k1)
        sw      $a0, __saved_a0 - __kernel($k1)
        mfc0    $k0, $13                # Cause
        andi    $k0, $k0, 0x3c          # four times the exception's code

        addiu   $a0, $k1, __opening - __kernel
        li      $v0, 4                  # print_string
        syscall
        srl     $a0, $k0, 2
        li      $v0, 1                  # print_int
        syscall
        addu    $a0, $k1, $k0
        lw      $a0, __names - __kernel($a0)
        li      $v0, 4
        syscall
        addiu   $a0, $k1, __closing - __kernel
        syscall

        # Pass over an instruction that failed, but not one that was only interrupted.
        sltu    $k0, $zero, $k0
        sll     $k0, $k0, 2
        mfc0    $a0, $14                # EPC
        addu    $a0, $a0, $k0
        mtc0    $a0, $14

        lw      $v0, __saved_v0 - __kernel($k1)
        lw      $a0, __saved_a0 - __kernel($k1)
        mtc0    $zero, $13
        ei
        eret
