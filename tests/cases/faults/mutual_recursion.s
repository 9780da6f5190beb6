# flags: --max-stack 64K
# status: 124
# stderr: `even` and `odd` keep calling each other
# stderr: limit of 64 KiB
main:   jal even
even:   addi $sp, $sp, -4
        sw $ra, ($sp)
        jal odd
odd:    jal even
