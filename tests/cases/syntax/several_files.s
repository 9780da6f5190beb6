# Both files have a local `value`; only `.globl` names are shared.
# flags: {folder}/parts/second.s
# stdout: "21"
        .data
value:  .word 1
        .text
main:   jal other
        lw $a0, value
        li $v0, 1
        syscall
        li $v0, 10
        syscall
