/* Every kind of static data, and structures that are packed, copied and cut into bits. */
#include "runtime.h"

struct __attribute__((packed)) packed { char tag; int word; short half; long long wide; };
struct bits { unsigned low : 3; int middle : 11; unsigned high : 18; };
struct big { int cells[40]; const char *name; };

volatile struct packed records[] = {{1, -2, 300, 1LL << 50}, {4, 0x01020304, -6, -7}};
struct bits flags = {5, -100, 70000};
const short primes[] = {2, 3, 5, 7, 11};
const char *const names[] = {"tab\t", "quote\" #; \\", "\1\0012\377\x80", "\b\f\r", "caf\u00e9"};
const short *last_prime = &primes[4];
long long wide[] = {-1, 0x123456789abcdefLL};
char zeroed[100000];
char aligned[3] __attribute__((aligned(64))) = "ab";
static char aligned_zeros[3] __attribute__((aligned(256)));
__attribute__((weak)) int fallback = 9;

__attribute__((noinline)) struct big bump(struct big given) {
    static int calls = 10;
    given.cells[39] += calls++;
    return given;
}

int main(int argc, char **argv) {
    union { int word; char bytes[4]; short halves[2]; } volatile order = {0x01020304};
    struct big big = {{[39] = argc}, "big "};
    records[0].word += records[1].word, records[1].half *= records[0].half;
    for (int i = 0; i < 2; i++)
        print_int(records[i].word), print_int(records[i].half), print_long(records[i].wide);
    flags.middle += argc, flags.low ^= argc;
    print_int(flags.low), print_int(flags.middle), print_int(flags.high);
    for (int i = 0; i < 5; i++) print(names[i]), print_int(last_prime[-i]);
    big = bump(bump(big));
    print(big.name), print_int(big.cells[39]), print_int(order.bytes[0]), print_int(order.halves[1]);
    zeroed[99999] += argc;
    print_long(wide[argc & 1]), print_int(zeroed[99999] + zeroed[argc] + fallback);
    char *volatile places[] = {aligned, aligned_zeros};
    return (long)places[0] % 64 + (long)places[1] % 256;
}
