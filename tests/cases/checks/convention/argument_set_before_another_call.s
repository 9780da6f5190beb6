# The call in between prints through $a0.
main:   li      $a0, 42
        jal     newline
        li      $v0, 1
        syscall                         #! error caller-saved
        li      $v0, 10
        syscall
newline:
        li      $a0, 10                 #~ overwritten here
        li      $v0, 11
        syscall
        jr      $ra
