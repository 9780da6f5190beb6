# flags: --max-steps 1000
# status: 124
main:   b main                  #~ 1000
