# status: 70
# stderr: main
# stderr: get, called at
        .data
list:   .word 1, 2, 3
        .text
main:   li $t1, 2
        jal get
get:    lw $t0, list($t1)       #~ unaligned load from 0x10010002 (list+2)
# stderr: $t1 = 2
