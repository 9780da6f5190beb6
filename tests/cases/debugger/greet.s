# Reads a name and some numbers, and prints their mean.
        .data
ask:    .asciiz "Name? "
hello:  .asciiz "Hello, "
name:   .space  32
        .align  2
sum:    .word   0

        .text
main:   la      $a0, ask
        li      $v0, 4
        syscall
        la      $a0, name
        li      $a1, 32
        li      $v0, 8
        syscall
        la      $a0, hello
        li      $v0, 4
        syscall
        la      $a0, name
        syscall
        li      $s0, 0
more:   li      $v0, 5
        syscall
        beqz    $v0, done
        lw      $t0, sum
        addu    $t0, $t0, $v0
        sw      $t0, sum
        addiu   $s0, $s0, 1
        b       more
done:   l.s     $f0, sum
        cvt.d.w $f0, $f0
        mtc1    $s0, $f2
        cvt.d.w $f2, $f2
        div.d   $f12, $f0, $f2
        li      $v0, 3
        syscall
        li      $v0, 10
        syscall
