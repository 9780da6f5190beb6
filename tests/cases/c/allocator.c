/* A first-fit allocator whose heap mipskit can draw. Its description is in allocator.heap. */
#include "runtime.h"

struct block { unsigned size; struct block *next; };

struct block pool[64], *free_head;

__attribute__((noipa)) void prepare(struct block *first, unsigned bytes) {
    first->size = bytes, first->next = 0, free_head = first;
}

__attribute__((noipa)) void *take(unsigned bytes) {
    unsigned size = (bytes + 15) & ~7;
    for (struct block **link = &free_head; *link; link = &(*link)->next) {
        struct block *found = *link;
        if (found->size < size + sizeof *found) continue;
        found->size -= size;
        found = (struct block *)((char *)found + found->size);
        found->size = size;
        return found + 1;
    }
    return 0;
}

__attribute__((noipa)) void give_back(void *payload) {
    struct block *block = (struct block *)payload - 1;
    block->next = free_head, free_head = block;
}

int main(int argc, char **argv) {
    prepare(pool, sizeof pool);
    char *first = take(24), *second = take(100), *third = take(8);
    give_back(second);
    print_int(first - (char *)pool), print_int(third - (char *)pool);
    return 0;
}
