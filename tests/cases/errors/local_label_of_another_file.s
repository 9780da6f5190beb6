# command: asm
# flags: {folder}/../syntax/parts/second.s
# status: 65
main:   jal hidden      #~ add `.globl hidden` to
