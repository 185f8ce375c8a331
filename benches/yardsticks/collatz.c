// collatz.aheui.
#include <stdio.h>

int main(void) {
    long steps = 0;
    for (long start = 300000; start; start--)
        for (long n = start; n != 1; steps++) n = n % 2 ? 3 * n + 1 : n / 2;
    printf("%ld\n", steps);
}
