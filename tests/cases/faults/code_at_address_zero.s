# The search for what set $v0 runs back past the bottom of the address space.
# status: 70
        .text 4
        syscall                 #~ syscall
