# status: 70
top:    sw $zero, top           #~ among the instructions
