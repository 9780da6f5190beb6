# oracle: spim
# stdout: "90"
        .file 1 "a.c"
        .option pic0
        .rdata
nine:   .word 9
        .comm shared, 8
        .lcomm mine, 4
        .extern outside 4
        .text
        .globl main
        .ent main
main:   .frame $sp, 0, $31
        .mask 0x00000000, 0
        .fmask 0x00000000, 0
        .set noreorder
        lw $a0, nine
        li $v0, 1
        syscall
        lw $a0, shared+4
        syscall
        jr $ra
        .end main
