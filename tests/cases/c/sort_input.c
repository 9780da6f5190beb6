/* Sorts its input's bytes in memory from `brk`, and reports a failed call. */
#include "runtime.h"

static void sort(char *first, char *last) {
    if (first >= last) return;
    char *split = first, held;
    for (char *at = first; at <= last; at++)
        if (*at <= *last) held = *at, *at = *split, *split++ = held;
    sort(first, split - 2), sort(split, last);
}

int main(int argc, char **argv) {
    char *start = (char *)call(SYS_BRK, 0, 0, 0), *end = start;
    for (long count = 1; count > 0; end += count) {
        if (call(SYS_BRK, (long)end + 8, 0, 0) != (long)end + 8) return 1;
        count = call(SYS_READ, 0, (long)end, 8);
    }
    sort(start, end - 1);
    call(SYS_WRITE, 1, (long)start, end - start);
    call(SYS_WRITE, 2, (long)"sorted\n", 7);
    print_int(call(SYS_WRITE, 99, (long)start, 1));
    return end - start;
}
