// The programs of the group `input`, by name. They take the input to be well formed.
#include <stdio.h>
#include <string.h>

enum { MODULUS = 1000003 };

static long number(void) {
    long value = 0;
    for (int c; (c = getchar_unlocked()) >= '0';) value = 10 * value + (c - '0');
    return value;
}

static long character(void) {
    int first = getchar_unlocked();
    if (first < 0x80) return first;
    int more = 1 + (first >= 0xe0) + (first >= 0xf0);
    long code = first & (0x3f >> more);
    while (more--) code = code << 6 | (getchar_unlocked() & 0x3f);
    return code;
}

int main(int count, char **arguments) {
    int are_numbers = !strcmp(arguments[count - 1], "numbers");
    long hash = 0;
    for (long left = number(); left; left--) hash = (31 * hash + (are_numbers ? number() : character())) % MODULUS;
    printf("%ld", hash);
}
