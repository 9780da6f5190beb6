/* Arithmetic of every width, on values that the compiler cannot see. */
#include "runtime.h"

volatile int values[] = {0, 1, -1, 7, -13, 255, 32767, -32768, 0x12345678, 0x7fffffff, -0x7fffffff};
enum { COUNT = sizeof values / sizeof *values };

int main(int argc, char **argv) {
    long long sum = 0;
    for (int i = 0; i < COUNT; i++) {
        int a = values[i], b = values[(i * 3 + 1) % COUNT];
        unsigned u = a, v = b, turn = v & 31;
        if (b) print_int(a / b), print_int(a % b), print_int(u / v), print_int(u % v);
        print_int(a / 10), print_int(u * v), print_int(a >> turn), print_int(u >> turn);
        print_int(u << turn | u >> (-turn & 31)), print_int(u >> 7 & 0x1ff);
        print_int((signed char)a), print_int((short)a), print_int(a < b ? a : b), print_int(u < v);
        print_int(u ? __builtin_clz(u) : 32), print_int(__builtin_bswap32(u));
        sum += (long long)a * b;
        print_long(sum), print_long((unsigned long long)u * v), print_long(sum >> (v & 63));
        print("\n");
    }
    return sum & 0x7f;
}
