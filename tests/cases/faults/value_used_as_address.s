# status: 70
        .data
count:  .word 12
        .text
main:   lw $t0, count           #~ $t0 was set here
        lw $t0, ($t0)           #~ $t0 = 12
# stderr: being used as an address
