# stdout: "6"
        .data
b:      .word 1
add :   .word 2
.size:  .word 3
        .text
Main.main: lw $a0, b
        b $L4
        li $v0, 10
        syscall
$L4 :   lw $t0, add
        lw $t1, .size
        add $a0, $a0, $t0
        add $a0, $a0, $t1
        li $v0, 1
        syscall
        li $v0, 10
        syscall
