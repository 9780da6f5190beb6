# The size given is larger than the buffer.
# input: a long line
# says: $a1 allows 80 bytes
        .data
name:   .space  8
prompt: .asciiz "Name? "
        .text
main:   la      $a0, name
        li      $a1, 80
        li      $v0, 8
        syscall                         #! warning out-of-bounds
        li      $v0, 10
        syscall
