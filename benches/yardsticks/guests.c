// The algorithms of tests/support/generate/guests.rs, by name.
#include <stdio.h>
#include <string.h>

enum { END = 20000, ROW = 26 };

static void partitions(void) {
    static unsigned long ways[END] = {1};
    for (long part = 1; part != END; part++)
        for (long sum = part; sum != END; sum++) ways[sum] += ways[sum - part];
    for (long sum = 0; sum != END; sum++) putchar((unsigned char)ways[sum]);
}

static long choose(long n, long k) {
    return k == 0 || k == n ? 1 : choose(n - 1, k - 1) + choose(n - 1, k);
}

int main(int count, char **arguments) {
    if (!strcmp(arguments[count - 1], "partitions")) return partitions(), 0;
    for (long k = 0; k <= ROW; k++) putchar((unsigned char)choose(ROW, k));
}
