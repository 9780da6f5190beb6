/* All that these programs have of a C library: Linux's calls, and printing. */

typedef unsigned int size_t;

enum { SYS_EXIT = 4001, SYS_READ = 4003, SYS_WRITE = 4004, SYS_BRK = 4045, SYS_EXIT_GROUP = 4246 };

/* The result, or minus the error number. */
static inline long call(long number, long first, long second, long third) {
    register long v0 __asm__("$2") = number, a0 __asm__("$4") = first;
    register long a1 __asm__("$5") = second, a2 __asm__("$6") = third, a3 __asm__("$7");
    __asm__ volatile("syscall"
                     : "+r"(v0), "=r"(a3)
                     : "r"(a0), "r"(a1), "r"(a2)
                     : "$1", "$3", "$8", "$9", "$10", "$11", "$12", "$13", "$14", "$15", "$24",
                       "$25", "hi", "lo", "memory");
    return a3 ? -v0 : v0;
}

/* The compiler may call these two. `volatile` keeps it from making them call themselves. */
void *memcpy(void *to, const void *from, size_t count) {
    for (size_t at = 0; at < count; at++) ((volatile char *)to)[at] = ((const char *)from)[at];
    return to;
}

void *memset(void *to, int byte, size_t count) {
    for (size_t at = 0; at < count; at++) ((volatile char *)to)[at] = byte;
    return to;
}

static void print(const char *text) {
    size_t length = 0;
    while (((volatile const char *)text)[length]) length++;
    call(SYS_WRITE, 1, (long)text, length);
}

static void print_int(int value) {
    char digits[13], *first = digits + sizeof digits;
    unsigned size = value < 0 ? -(unsigned)value : value;
    *--first = 0;
    *--first = ' ';
    do *--first = '0' + size % 10; while (size /= 10);
    if (value < 0) *--first = '-';
    print(first);
}

static inline void print_long(unsigned long long value) {
    print_int(value >> 32);
    print_int(value);
}

int main(int argc, char **argv);

void start(long *stack) { call(SYS_EXIT_GROUP, main(stack[0], (char **)(stack + 1)), 0, 0); }

__asm__(".text\n.globl __start\n__start: move $4, $sp\naddiu $sp, $sp, -16\njal start\n");
