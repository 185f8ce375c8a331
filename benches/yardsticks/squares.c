// squares.ahhh.
#include <stdint.h>
#include <stdio.h>

int main(void) {
    uint32_t x = 0, sum = 0;
    for (uint32_t i = 1 << 25; i; i--) sum += x = x * x + i;
    printf("%d\n", (int32_t)sum);
}
