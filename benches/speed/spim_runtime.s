# What the kernels call, with SPIM's syscalls.
        .text
print_int:
        li    $v0, 1
        syscall
        jr    $ra
print_string:
        li    $v0, 4
        syscall
        jr    $ra
finish: srl   $a0, $a0, 1       # prints a checksum, and ends
        jal   print_int
        li    $v0, 10
        syscall
