# Nothing is lost yet, so it is a warning.
main:   jal     work
        li      $v0, 10
        syscall
work:   li      $s3, 1                  #! warning callee-saved
        jr      $ra
