# Calls your freelist_init, then prints the offset of each chunk on the list.
#   mipskit run demo.s init.s
#   mipskit run demo.s init.s -D COUNT=1

WORDS = 26
COUNT = 10

        .data
freelist:       .word   0:260
arrow_text:     .asciiz " -> "
null_text:      .asciiz "null\n"

        .text
        .globl  main
main:
        sub     $sp,$sp,12              # room for three pushes
        li      $t0,WORDS
        sw      $t0,12($sp)
        li      $t0,COUNT
        sw      $t0,8($sp)
        la      $s0,freelist
        sw      $s0,4($sp)
        jal     freelist_init
        add     $sp,$sp,12

        lw      $s1,free_head
print_link:
        beqz    $s1,print_null
        sub     $a0,$s1,$s0
        li      $v0,1                   # print_int
        syscall
        la      $a0,arrow_text
        li      $v0,4                   # print_string
        syscall
        lw      $s1,0($s1)
        b       print_link
print_null:
        la      $a0,null_text
        li      $v0,4
        syscall
        li      $v0,10                  # exit
        syscall
