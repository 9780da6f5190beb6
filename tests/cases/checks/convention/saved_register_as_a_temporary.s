# The function counts in $s0, where its caller keeps the total.
main:   li      $s0, 100
        jal     count                   #~ called with $s0 = 100
        move    $a0, $s0
        li      $v0, 1
        syscall
        li      $v0, 10
        syscall
count:  li      $s0, 3                  #! error callee-saved
        move    $v0, $s0
        jr      $ra                     #~ returns with $s0 = 3
