# status: 124
main:   jal count
count:  addi $sp, $sp, -16
        sw $ra, ($sp)           #~ stack overflow: `count` keeps calling itself
        jal count
