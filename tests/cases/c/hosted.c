/* Uses the real C library: formatted input and output, and a heap that grows and shrinks. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv) {
    char word[32];
    int dirty = 0;
    while (scanf("%31s", word) == 1) printf("%s %-8s|%6.3f\n", argv[1], word, strlen(word) / 7.0);
    for (int round = 0; round < 3; round++) {
        char *block = calloc(300000, 1);
        dirty += block[299999] + block[200000];
        memset(block, 1, 300000);
        free(block);
    }
    fprintf(stderr, "%d dirty\n", dirty);
    return 3;
}
