# MARS warns of a directive that it does not know, and runs the program.
# stdout: "3.14"
        .data
pi:     .float 3.14
        .text
        .globls main            #~ did you mean `.globl`?
main:   l.s $f12, pi
        li $v0, 2
        syscall
        li $v0, 10
        syscall
