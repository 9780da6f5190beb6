# The values are those before the instruction, although it would overwrite one.
# status: 70
main:   li $t0, 2147483000
        add $t0, $t0, 100000    #~ 2147483000 + 100000 is 2147583000
