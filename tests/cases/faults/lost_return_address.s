# status: 70
main:   jal work
work:   addi $sp, $sp, -8
        sw $ra, 0($sp)
        lw $ra, 4($sp)
        jr $ra                  #~ `work` lost its return address
# stderr: $sp is -8 bytes
