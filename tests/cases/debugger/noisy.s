# Prints wide characters, and bytes that would steer a terminal: 漢字.
        .data
wide:   .asciiz "漢字\tかな\n"
        .byte   0
steer:  .byte   27, '[', '2', 'J', 7, 8, 13, 0xff, 0xc2, 0x9b, 'o', 'k', 0

        .text
main:   li      $v0, 4                  # 印刷
        la      $a0, wide
        syscall
        la      $a0, steer
        syscall
        li      $v0, 10
        syscall
