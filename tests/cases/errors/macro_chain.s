# status: 65
        .macro inner (%target)
        li %target, 1   #~ this should be
        addu %target, $t0, $t0
        .end_macro
        .macro outer
        inner(5)        #~ in this use of the macro `inner`
        .end_macro
        outer           #~ in this use of the macro `outer`
        inner(1, 2)     #~ does not take 2 argument(s)
        .macro open     #~ has no `.end_macro`
