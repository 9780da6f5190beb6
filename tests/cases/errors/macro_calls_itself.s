# status: 65
        .macro forever
        forever         #~ calls itself
        forever
        .end_macro
        forever
