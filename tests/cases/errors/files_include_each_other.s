# status: 65
        .include "parts/back.s"         #~ in the file included here
# stderr: the files include each other
