# After each `#` stand the words that MARS 4.5 dumps for the line,
# under `db mc CompactDataAtZero`.
        .data
        .word 1
early:  .word 2
        .text
top:
        la $s0, early               # 20100004
        la $s0, later($s1)          # 22300008
        la $s0, later+4             # 3c010000 3430000c
        sb $s0, early               # a0100004
        sb $s0, later($s1)          # a2300008
        sb $s0, later+4             # 3c010000 a030000c
        l.s $f1, early              # c4010004
        l.s $f1, later($s1)         # c6210008
        l.s $f1, later+4            # 3c010000 c421000c
        ld $s0, early               # 3c010000 8c300004 3c010000 8c310008
        ld $s0, later($s1)          # 3c010000 00310821 8c300008 3c010000 00310821 8c31000c
        ld $s0, later+4             # 3c010000 8c30000c 3c010000 8c310010
        div $s0, $s1, $s2           # 16400002 00000000 0000000d 0232001a 00008012
        jal top                     # 0c000c00
        .data
later:  .word 3
