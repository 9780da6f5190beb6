# status: 65
main:   adi $t0, $t0, 1         #~ did you mean `add`?
        add $t0, $t1            #~ add rd, rs, rt
        li $t10, 1              #~ `$t10` is not a register
        li t0, 1                #~ did you mean `$t0`?
        move $aO, $t0           #~ did you mean `$a0`?
        lw $t0, $t1             #~ write `0($t1)`
        lw $t0, 4(sp)           #~ did you mean `$sp`?
        lw $t0, ($t1+4)         #~ `offset(base)`
        move $t0, 5             #~ `li` loads a number
        addi $t0, $t1, $t2      #~ `add` takes three registers
        add.d $f1, $f2, $f4     #~ even register
        j mian                  #~ did you mean `main`?
        li $t0, 1 ; loads one   #~ a comment starts with `#`
        // a comment            #~ a comment starts with `#`
loop    add $t0, $t0, $t0       #~ write `loop:`
main:   nop                     #~ defined twice
        .asciiz "text"          #~ put `.data` before it
        .data
        .wrod 1                 #~ did you mean `.word`?
        .word "text"            #~ needs `.ascii`
        .word 1/0               #~ divides by zero
        .space -4               #~ cannot be negative
        .byte 'ab'              #~ one character
        A = B                   #~ in terms of itself
        B = A
