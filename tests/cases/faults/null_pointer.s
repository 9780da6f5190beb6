# status: 70
main:   sw $t0, 4($t1)          #~ null pointer
