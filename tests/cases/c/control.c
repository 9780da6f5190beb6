/* Jump tables, calls through pointers, recursion, many and variable arguments. */
#include "runtime.h"

static int twice(int n) { return 2 * n; }
static int square(int n) { return n * n; }
int (*steps[])(int) = {twice, square, twice};

__attribute__((noinline)) int choose(int n, int x) {
    switch (n) {
    case 0: return x + 3;
    case 1: print("one "); /* falls through */
    case 2: return x * 5;
    case 3: return steps[x % 3](x);
    case 5: return x ^ 0x55;
    case 6: return -x;
    case 7: return x << 4;
    default: return 0;
    }
}

int ackermann(int m, int n) { return !m ? n + 1 : ackermann(m - 1, n ? ackermann(m, n - 1) : 1); }

__attribute__((noinline)) long long total(int count, ...) {
    __builtin_va_list list;
    long long sum = 0;
    __builtin_va_start(list, count);
    while (count--) sum += __builtin_va_arg(list, int), sum += __builtin_va_arg(list, long long);
    __builtin_va_end(list);
    return sum;
}

__attribute__((noinline)) int on_the_stack(int count) {
    int cells[count], sum = 0;
    volatile char far[40000];
    for (int i = 0; i < count; i++) cells[i] = far[i * 1000] = i;
    while (count--) sum += cells[count] * far[count * 1000];
    return sum;
}

int main(int argc, char **argv) {
    static void *const places[] = {&&even, &&odd};
    for (int n = 0; n < 9; n++) print_int(choose(n, n + argc));
    print_int(ackermann(2, argc)), print_int(on_the_stack(30 + argc));
    print_long(total(3, 1, 1LL << 40, 2, -5LL, 3, 77LL));
    for (int n = 1; n < argc; n++) print(argv[n]);
    goto *places[argc & 1];
even:
    call(SYS_EXIT, 40, 0, 0);
odd:
    call(SYS_EXIT, 256 + 41, 0, 0);
    return 1;
}
