# Deletes one chunk twice, then says whether two news give the same chunk.
#   mipskit run twice.s @allocators/uniform

        .data
pool:           .word   0:104
same_text:      .asciiz "the same chunk, twice\n"

        .text
        .globl  main
main:
        la      $a0, pool
        li      $a1, 416
        jal     heap_init
        li      $a0, 8
        jal     new
        move    $s0, $v0
        move    $a0, $s0
        jal     delete
        move    $a0, $s0
        jal     delete                  # the mistake

        li      $a0, 8
        jal     new
        move    $s1, $v0
        li      $a0, 8
        jal     new
        bne     $v0, $s1, done
        la      $a0, same_text
        li      $v0, 4                  # print_string
        syscall
done:
        li      $v0, 10                 # exit
        syscall
