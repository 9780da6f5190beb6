# Four words need 16 bytes.
main:   li      $a0, 4
        li      $v0, 9
        syscall
        sw      $zero, 0($v0)
        sw      $zero, 4($v0)           #! error past-break
        li      $v0, 10
        syscall
