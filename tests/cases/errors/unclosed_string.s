# status: 65
# stderr: no closing
        .data
one:    .asciiz "one
two:    .asciiz "two"
