# status: 70
main:   li $t0, 7
        div $t0, $t0, $t1       #~ division by zero
# stderr: $t1 = 0, $t0 = 7
