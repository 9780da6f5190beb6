/* What a compiler makes of ordinary C: padding that is copied, bit fields, unaligned fields,
   arrays walked from both ends, jump tables, varargs, recursion and floating point. */
#include <stdarg.h>

static void print(int number) {
    register int service __asm__("$2") = 1, argument __asm__("$4") = number;
    __asm__ volatile("syscall" : "+r"(service) : "r"(argument) : "memory");
}

void *memcpy(void *to, const void *from, unsigned size) {
    while (size--) ((volatile char *)to)[size] = ((const char *)from)[size];
    return to;
}

void *memset(void *to, int byte, unsigned size) {
    while (size--) ((volatile char *)to)[size] = byte;
    return to;
}

#define APART __attribute__((noinline))

struct padded { char letter; int number; short half; };
struct flags { unsigned ready : 1, level : 5, spare : 9; };
struct __attribute__((packed)) record { char kind; int value; };

int first[50], second[50], grid[6][7];
char text[] = "a man a plan";
volatile int seed = 7;

APART struct padded make(int n) { struct padded p; p.letter = 'a'; p.number = n; p.half = 2; return p; }
APART int weigh(struct padded p) { return p.letter + p.number + p.half; }
APART void raise_flags(struct flags *f, int level) { f->ready = 1; f->level = level; }
APART void fill(struct record *r, int value) { r->value = value; }
APART int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
APART double half_of(double x) { return x / 2; }
APART long long widen(int n) { return (long long)n * 1000000007 >> 20; }

APART int sum(int count, ...) {
    va_list rest;
    int total = 0;
    va_start(rest, count);
    while (count--) total += va_arg(rest, int);
    va_end(rest);
    return total;
}

APART int choose(int n) {
    switch (n) {
    case 0: return fibonacci(3);
    case 1: return seed;
    case 2: return sum(1, n);
    case 3: return n * seed;
    case 4: return first[n];
    case 5: return second[n];
    default: return -1;
    }
}

APART void sort(int *items, int count) {
    for (int i = 1; i < count; i++) {
        int item = items[i], j = i;
        for (; j > 0 && items[j - 1] > item; j--) items[j] = items[j - 1];
        items[j] = item;
    }
}

APART int squares(int count) {
    int local[count], total = 0;
    for (int i = 0; i < count; i++) local[i] = i * i;
    sort(local, count);
    while (count--) total += local[count];
    return total;
}

int main(void) {
    struct flags flags;
    struct record records[2];
    int (*volatile indirect)(int) = choose, length = 0;
    for (int i = 0; i < 50; i++) first[i] = i * seed % 31;
    for (int i = 49; i >= 0; i--) second[i] = first[49 - i];
    for (int i = 0; i < 7; i++) for (int j = 0; j < 6; j++) grid[j][i] = second[i + j];
    sort(second, 50);
    while (text[length]) length++;
    for (char *a = text, *b = text + length - 1; a < b; a++, b--) { char c = *a; *a = *b; *b = c; }
    raise_flags(&flags, seed);
    fill(&records[0], seed);
    records[1] = records[0];
    for (int i = 0; i < 7; i++) print(indirect(i));
    print(flags.ready ? flags.level : 0);
    print(weigh(make(seed)) + records[1].value + grid[5][6] + text[0]);
    print(fibonacci(10) + sum(6, 1, 2, 3, 4, 5, 6) + squares(seed) + (int)widen(seed));
    print(half_of(seed) > 3 ? (int)(half_of(seed) * 4.0f) : 0);
    return 0;
}
