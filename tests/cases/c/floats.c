/* Floating point, printed as bits so that every one of them counts. */
#include "runtime.h"

volatile double doubles[] = {0.1, -2.5, 3.5, 1e9, 3e-310, 12345.678};
volatile float singles[] = {0.3f, -7.75f, 1e20f, 2.5f, 1.0f, -1e-3f};

static void print_double(double value) {
    union { double value; unsigned long long bits; } both = {value};
    print_long(both.bits);
}

__attribute__((noinline)) double mix(int n, double x, float y, double z) { return n * x + y * z; }

int main(int argc, char **argv) {
    double root = 1;
    for (int i = 0; i < 6; i++) {
        double x = doubles[i], z = doubles[5 - i];
        float y = singles[i];
        print_double(x + z), print_double(x * z - y), print_double(x / z), print_double(-x);
        print_double(y * y > 1e30f ? y : y / 3), print_double((float)x), print_double(mix(i, x, y, z));
        print_double(__builtin_fabs(x)), print_double((unsigned)-i), print_double(i - argc);
        print_int(x), print_int((unsigned)__builtin_fabs(x * 3)), print_int(x < z), print_int(y >= 1);
        root = (root + 2 / root) / 2;
        print("\n");
    }
    double not_a_number = (doubles[0] - doubles[0]) / (doubles[1] - doubles[1]);
    print_int(not_a_number == not_a_number), print_int(not_a_number < 1), print_double(root);
    return root * 100;
}
