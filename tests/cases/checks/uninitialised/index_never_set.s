# The first store relies on $t0 being 0.
# says: an address depends
        .data
list:   .space  40
        .text
main:   sw      $zero, list($t0)        #! error uninitialised
        li      $v0, 10
        syscall
