// The first 256 MiB of fib_inf.ahhh.
#include <stdint.h>
#include <stdio.h>

int main(void) {
    uint32_t term = 1, before = 0;
    for (size_t left = 256 << 20; left;) {
        char line[16];
        size_t length = (size_t)sprintf(line, "%d\n", (int32_t)term);
        left -= fwrite_unlocked(line, 1, length < left ? length : left, stdout);
        const uint32_t sum = term + before;
        before = term;
        term = sum;
    }
}
