# Floating point: the iterations of a 40 by 30 Mandelbrot picture, ROUNDS times.
        .data
left:   .double -2.0
top:    .double -1.125
pitch:  .double 0.075
escape: .double 4.0
        .text
main:   li    $s6, ROUNDS
        li    $s7, 0
        l.d   $f20, pitch
        l.d   $f22, escape
round:  l.d   $f2, top
        li    $s1, 30
row:    l.d   $f0, left
        li    $s0, 40
point:  mov.d $f4, $f0
        mov.d $f6, $f2
        li    $t0, 64
orbit:  mul.d $f8, $f4, $f4
        mul.d $f10, $f6, $f6
        add.d $f12, $f8, $f10
        c.lt.d $f22, $f12
        bc1t  gone
        mul.d $f6, $f4, $f6
        add.d $f6, $f6, $f6
        add.d $f6, $f6, $f2
        sub.d $f4, $f8, $f10
        add.d $f4, $f4, $f0
        addiu $t0, $t0, -1
        bnez  $t0, orbit
gone:   addu  $s7, $s7, $t0
        add.d $f0, $f0, $f20
        addiu $s0, $s0, -1
        bnez  $s0, point
        add.d $f2, $f2, $f20
        addiu $s1, $s1, -1
        bnez  $s1, row
        addiu $s6, $s6, -1
        bnez  $s6, round
        move  $a0, $s7
        j     finish
