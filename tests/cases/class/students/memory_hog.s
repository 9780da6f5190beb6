main:
sum:
largest:
        li      $a0, 65536
        li      $v0, 9
        syscall
        sw      $a0, 0($v0)
        j       main
