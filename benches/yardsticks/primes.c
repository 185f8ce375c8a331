// primes.hugo, with the same walk one by one.
#include <stdio.h>

enum { LIMIT = 400000 };
static long marks[LIMIT];

int main(void) {
    long count = 0, is_done = 0;
    for (long prime = 2; prime != LIMIT; prime++) {
        if (marks[prime]) continue;
        count++;
        if (is_done) continue;
        is_done = prime == 997;
        for (long at = prime + 1, left = prime; at != LIMIT; at++) {
            if (--left) continue;
            marks[at] = 1;
            left = prime;
        }
    }
    printf("%ld\n", count);
}
