# status: 70
# input: "junk\n"
        li $v0, 5
        syscall         #~ cannot read a number from "junk"
