// The programs of benches/figures/integers.rs, by name, with __int128 or GMP.
#include <stdio.h>
#include <string.h>

// It declares its functions on streams only after stdio.h.
#include <gmp.h>

typedef unsigned long word;
typedef unsigned __int128 pair;

static void power(word rounds) {
    word modulus, x = 3;
    if (scanf("%lu", &modulus) != 1) return;
    while (rounds--) x = (word)(((pair)x * x + rounds + 1) % modulus);
    printf("%lu", x);
}

static void hash(word rounds) {
    word x = 1;
    for (; rounds; rounds--) x = x * 11400714819323198485u + x / 4294967296 + rounds;
    printf("%lu", x);
}

static void harmonic(word rounds) {
    const word half = 100000000000000000;
    const __int128 one = (__int128)half * half;
    __int128 sum = 0;
    for (; rounds; rounds--) sum = one / rounds - sum;
    printf("%lu %lu", (word)(sum / half), (word)(sum % half));
}

static void modular(word rounds, word bits) {
    mpz_t x, modulus;
    mpz_init_set_ui(x, 3), mpz_init(modulus), mpz_ui_pow_ui(modulus, 2, bits), mpz_sub_ui(modulus, modulus, 189);
    for (; rounds; rounds--) mpz_mul(x, x, x), mpz_add_ui(x, x, rounds), mpz_mod(x, x, modulus);
    mpz_out_str(stdout, 10, x);
}

static void fibonacci(word rounds) {
    mpz_t a, b;
    mpz_init_set_si(a, 0), mpz_init_set_si(b, -1);
    while (rounds--) mpz_add(a, a, b), mpz_swap(a, b);
    mpz_out_str(stdout, 10, a);
}

static void product(word rounds) {
    mpz_t x;
    for (mpz_init_set_ui(x, 1); rounds; rounds--) mpz_mul_ui(x, x, 2 * rounds - 1);
    mpz_out_str(stdout, 10, x);
}

static void root(word rounds) {
    mpz_t rest, odd;
    mpz_init_set_ui(rest, 10), mpz_init_set_ui(odd, 5);
    for (int digit = 0; rounds;) {
        if (mpz_cmp(rest, odd) >= 0) {
            mpz_sub(rest, rest, odd), mpz_add_ui(odd, odd, 10), digit++;
        } else {
            mpz_mul_ui(rest, rest, 100), mpz_mul_ui(odd, odd, 10), mpz_sub_ui(odd, odd, 45);
            putchar('0' + digit), digit = 0, rounds--;
        }
    }
}

static void pascal(word rounds) {
    static mpz_t row[10000];
    for (word at = 0; at <= rounds; at++) mpz_init_set_ui(row[at], !at);
    for (word length = 1; length <= rounds; length++)
        for (word at = length; at; at--) mpz_add(row[at], row[at], row[at - 1]);
    mpz_out_str(stdout, 10, row[rounds / 2]);
}

static void deep(word rounds) {
    static mpz_t values[1000];
    mpz_t sum;
    mpz_init(sum);
    for (word at = 0; at < 1000; at++) mpz_init(values[at]), mpz_ui_pow_ui(values[at], 2, 200), mpz_mul_ui(values[at], values[at], at + 1);
    while (rounds--)
        for (word at = 0; at < 1000; at++) mpz_add(sum, sum, values[at]);
    mpz_out_str(stdout, 10, sum);
}

static void hailstone(word rounds) {
    mpz_t x;
    word steps = 0;
    for (mpz_init(x); rounds; rounds--)
        for (mpz_ui_pow_ui(x, 2, 200), mpz_add_ui(x, x, rounds); mpz_cmp_ui(x, 1); steps++) {
            if (mpz_odd_p(x)) mpz_mul_ui(x, x, 3), mpz_add_ui(x, x, 1);
            else mpz_fdiv_q_ui(x, x, 2);
        }
    printf("%lu", steps);
}

static void digits(void) {
    mpz_t x;
    mpz_init(x), mpz_inp_str(x, stdin, 10), mpz_add_ui(x, x, 1), mpz_out_str(stdout, 10, x);
}

int main(int count, char **arguments) {
    const char *name = arguments[count - 1];
    word rounds;
    if (scanf("%lu", &rounds) != 1) return 1;
    if (!strcmp(name, "power")) power(rounds);
    if (!strcmp(name, "hash")) hash(rounds);
    if (!strcmp(name, "harmonic")) harmonic(rounds);
    if (!strcmp(name, "modular-256")) modular(rounds, 256);
    if (!strcmp(name, "modular-2048")) modular(rounds, 2048);
    if (!strcmp(name, "fibonacci")) fibonacci(rounds);
    if (!strcmp(name, "product")) product(rounds);
    if (!strcmp(name, "root")) root(rounds);
    if (!strcmp(name, "pascal")) pascal(rounds);
    if (!strcmp(name, "deep")) deep(rounds);
    if (!strcmp(name, "hailstone")) hailstone(rounds);
    if (!strcmp(name, "digits")) digits();
}
