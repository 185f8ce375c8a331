// Integers of any size for generated programs. This continues runtime.c, in the same form.
//
// A program runs on words until a result does not fit. Then it saves its variables, calls `widen`, and
// goes on for good in a second version of its code. There a value is a word unless it lies among
// the least 2^32, which are handles. A big number's digits are in base 10^9, so that reading and
// printing it are linear.

//: number BASE new_number free_number trimmed
enum { BASE = 1000000000 };

struct number {
    size_t length, room;
    int is_negative, is_marked;
    uint32_t *digits;
};

// It is all zeros.
static void new_number(struct number *x, size_t length, int is_negative) {
    *x = (struct number){length, length + 1, is_negative, 0, allocate(4 * (length + 1), 0)};
}

static void free_number(struct number *x) {
    release(x->digits, 4 * x->room);
    x->digits = NULL;
}

static size_t trimmed(const uint32_t *digits, size_t length) {
    while (length && !digits[length - 1]) length--;
    return length;
}

//: numbers number_count is_handle number_of vacancies vacancy_count bytes_made
static struct number *numbers;
static uint32_t *vacancies;
static size_t number_count, vacancy_count, bytes_made;

INLINE int is_handle(int64_t value) { return value < INT64_MIN + ((int64_t)1 << 32); }

// A word is spelt out in `spare`, which has three digits.
static void number_of(struct number *x, int64_t value, uint32_t *spare, int is_word) {
    if (!is_word && is_handle(value)) {
        *x = numbers[value - INT64_MIN];
        return;
    }
    uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
    *x = (struct number){0, 0, value < 0, 0, spare};
    for (; rest; rest /= BASE) spare[x->length++] = (uint32_t)(rest % BASE);
}

//: keep
COLD void grow_numbers(void) {
    const size_t count = 2 * number_count + 64;
    struct number *larger = allocate(count * sizeof *larger, number_count * sizeof *larger);
    if (numbers) memcpy(larger, numbers, number_count * sizeof *larger);
    free(numbers);
    free(vacancies);
    numbers = larger;
    vacancies = allocate(4 * count, 4 * number_count);
    while (number_count < count) vacancies[vacancy_count++] = (uint32_t)number_count++;
}

// The value for `x`, which it takes over.
static int64_t keep(struct number *x) {
    x->length = trimmed(x->digits, x->length);
    if (x->length < 3 || (x->length == 3 && x->digits[2] < 10)) {
        uint64_t magnitude = 0;
        for (size_t at = x->length; at--;) magnitude = magnitude * BASE + x->digits[at];
        const int64_t word = to_signed(x->is_negative ? -magnitude : magnitude);
        if (magnitude <= INT64_MAX && !is_handle(word)) {
            free_number(x);
            return word;
        }
    }
    if (!vacancy_count) grow_numbers();
    const uint32_t at = vacancies[--vacancy_count];
    numbers[at] = *x;
    bytes_made += 4 * x->room + sizeof *x;
    return INT64_MIN + at;
}

//: of_word
static int64_t of_word(int64_t word) {
    if (!is_handle(word)) return word;
    struct number x, spelt;
    new_number(&x, 3, 1);
    number_of(&spelt, word, x.digits, 1);
    return keep(&x);
}

//: fronts backs wide_length
static int64_t fronts[32], backs[32];

INLINE int64_t wide_length(int64_t id) { return backs[id] - fronts[id]; }

//: wide_push
static void wide_push(int64_t id, int64_t value) {
    reserve(id, fronts[id], backs[id], 1);
    set_element(id, wrapped(id, backs[id]++), value);
}

//: wide_push_front
static void wide_push_front(int64_t id, int64_t value) {
    reserve(id, fronts[id], backs[id], 1);
    set_element(id, wrapped(id, --fronts[id]), value);
}

//: wide_pop
static int64_t wide_pop(int64_t id) { return element(id, --backs[id]); }
//: wide_pop_front
static int64_t wide_pop_front(int64_t id) { return element(id, wrapped(id, fronts[id]++)); }
//: collect

static void mark(int64_t value) {
    if (is_handle(value)) numbers[value - INT64_MIN].is_marked = 1;
}

// From time to time, frees the numbers that are neither these two nor in a list.
static void collect(int64_t x, int64_t y) {
    static size_t period;
    if (bytes_made < period + (1 << 16)) return;
    bytes_made = 0;
    period = 8 * number_count;
    mark(x);
    mark(y);
    for (int64_t id = 0; id < 32; id++) {
        for (int64_t at = fronts[id]; at < backs[id]; at++) mark(element(id, wrapped(id, at)));
        period += 8 * (size_t)wide_length(id);
    }
    for (size_t at = 0; at < number_count; at++) {
        if (numbers[at].digits && !numbers[at].is_marked) {
            free_number(&numbers[at]);
            vacancies[vacancy_count++] = (uint32_t)at;
        }
        numbers[at].is_marked = 0;
    }
}

//: saved save
static int64_t saved[1 << 12];

INLINE void save(int64_t at, int64_t value) { saved[at] = value; }

//: resumed
INLINE int64_t resumed(int64_t at) { return saved[at]; }

//: widen
// Two operands and a site are saved first. `roles` says what each word after them is, by a letter and
// a list's number from 'A': a front, a back, or the next value of a stack that was kept in variables.
COLD void widen(const char *roles) {
    saved[0] = of_word(saved[0]);
    saved[1] = of_word(saved[1]);
    for (const int64_t *word = saved + 3; *roles; roles += 2, word++) {
        const int id = roles[1] - 'A';
        switch (roles[0]) {
        case 'f': fronts[id] = *word; break;
        case 'b': backs[id] = *word; break;
        default: wide_push(id, *word);
        }
    }
for (int64_t id = 0; id < 32; id++)
        for (int64_t at = fronts[id]; at < backs[id]; at++)
            set_element(id, wrapped(id, at), of_word(element(id, wrapped(id, at))));
}

//: operands take_operands
struct operands {
    struct number x, y;
    uint32_t spare[6];
};

static void take_operands(struct operands *both, int64_t x, int64_t y) {
    collect(x, y);
    number_of(&both->x, x, both->spare, 0);
    number_of(&both->y, y, both->spare + 3, 0);
}

//: compare_digits
static int compare_digits(const struct number *x, const struct number *y) {
    if (x->length != y->length) return x->length < y->length ? -1 : 1;
    for (size_t at = x->length; at--;)
        if (x->digits[at] != y->digits[at]) return x->digits[at] < y->digits[at] ? -1 : 1;
    return 0;
}

//: add_multiple
// Adds `factor` times `y` to as many digits, and returns the carry. The factor may be negative.
static int64_t add_multiple(uint32_t *digits, const struct number *y, int64_t factor) {
    int64_t carry = 0;
    for (size_t at = 0; at < y->length; at++) {
        // The bias keeps it positive, so that the division rounds down.
        const uint64_t sum = (uint64_t)(carry + digits[at] + factor * y->digits[at] + (int64_t)BASE * BASE);
        digits[at] = (uint32_t)(sum % BASE);
        carry = (int64_t)(sum / BASE) - BASE;
    }
    return carry;
}

//: sum_of
static int64_t sum_of(const struct number *x, const struct number *y) {
    if (compare_digits(x, y) < 0) return sum_of(y, x);
    struct number sum;
    new_number(&sum, x->length + 1, x->is_negative);
    memcpy(sum.digits, x->digits, 4 * x->length);
    int64_t carry = add_multiple(sum.digits, y, x->is_negative == y->is_negative ? 1 : -1);
    for (size_t at = y->length; carry; at++) {
        const int64_t digit = sum.digits[at] + carry;
        carry = (digit >= BASE) - (digit < 0);
        sum.digits[at] = (uint32_t)(digit - carry * BASE);
    }
    return keep(&sum);
}

//: wide_add
static int64_t wide_add(int64_t x, int64_t y) {
    int64_t word;
    if (!is_handle(x) && !is_handle(y) && !add_overflows(x, y, &word)) return of_word(word);
    struct operands both;
    take_operands(&both, x, y);
    return sum_of(&both.x, &both.y);
}

//: wide_sub
static int64_t wide_sub(int64_t x, int64_t y) {
    int64_t word;
    if (!is_handle(x) && !is_handle(y) && !sub_overflows(x, y, &word)) return of_word(word);
    struct operands both;
    take_operands(&both, x, y);
    both.y.is_negative ^= 1;
    return sum_of(&both.x, &both.y);
}

//: wide_mul
static int64_t wide_mul(int64_t x, int64_t y) {
    int64_t word;
    if (!is_handle(x) && !is_handle(y) && !mul_overflows(x, y, &word)) return of_word(word);
    struct operands both;
    take_operands(&both, x, y);
    const int is_swapped = both.x.length < both.y.length;
    const struct number *longer = is_swapped ? &both.y : &both.x, *shorter = is_swapped ? &both.x : &both.y;
    struct number product;
    new_number(&product, longer->length + shorter->length, both.x.is_negative != both.y.is_negative);
    for (size_t at = 0; at < shorter->length; at++)
        product.digits[at + longer->length] = (uint32_t)add_multiple(product.digits + at, longer, shorter->digits[at]);
    return keep(&product);
}

//: wide_at_least
static int64_t wide_at_least(int64_t x, int64_t y) {
    if (!is_handle(x) && !is_handle(y)) return x >= y;
    struct operands both;
    take_operands(&both, x, y);
    if (both.x.is_negative != both.y.is_negative) return both.y.is_negative;
    return (both.x.is_negative ? compare_digits(&both.y, &both.x) : compare_digits(&both.x, &both.y)) >= 0;
}

//: divide
// The value of the digits from `top` down, of which three count, in units of the digit at `top`.
static double leading(const uint32_t *digits, size_t top) {
    return digits[top] + (top > 0 ? digits[top - 1] : 0) / 1e9 + (top > 1 ? digits[top - 2] : 0) / 1e18;
}

// Long division. Each digit is guessed from the leading ones to be right or a little too large, and is
// then brought down until the rest is not negative.
static int64_t divide(int64_t x, int64_t y, int is_remainder) {
    struct operands both;
    take_operands(&both, x, y);
    const size_t width = both.y.length, count = both.x.length < width ? 0 : both.x.length - width + 1;
    const int differ = both.x.is_negative != both.y.is_negative;
    struct number quotient, rest;
    new_number(&quotient, count, differ);
    new_number(&rest, count + width, both.x.is_negative);
    memcpy(rest.digits, both.x.digits, 4 * both.x.length);
    const double divisor = leading(both.y.digits, width - 1);
    for (size_t at = count; at--;) {
        uint32_t *window = rest.digits + at;
        const double ratio = (window[width] * 1e9 + leading(window, width - 1)) / divisor + 0.001;
        int64_t digit = ratio < BASE ? (int64_t)ratio : BASE - 1;
        int64_t top = window[width] + add_multiple(window, &both.y, -digit);
        for (; top < 0; digit--) top += add_multiple(window, &both.y, 1);
        window[width] = 0;
        quotient.digits[at] = (uint32_t)digit;
    }
    // Rounding down takes one more from the quotient, and so adds the divisor to the remainder.
    const int rounds = differ && trimmed(rest.digits, rest.length);
    free_number(is_remainder ? &quotient : &rest);
    const int64_t truncated = keep(is_remainder ? &rest : &quotient);
    return rounds ? wide_add(truncated, is_remainder ? y : -1) : truncated;
}

//: wide_div
static int64_t wide_div(int64_t x, int64_t y, int64_t place) {
    return y == 0 || (!is_handle(x) && !is_handle(y)) ? of_word(exact_div(x, y, place)) : divide(x, y, 0);
}

//: wide_rem
static int64_t wide_rem(int64_t x, int64_t y, int64_t place) {
    return y == 0 || (!is_handle(x) && !is_handle(y)) ? exact_rem(x, y, place) : divide(x, y, 1);
}

//: wide_status
// Equal to it modulo 256, which divides the base.
static int64_t wide_status(int64_t value) {
    if (!is_handle(value)) return value;
    const struct number *x = &numbers[value - INT64_MIN];
    return x->is_negative ? -(int64_t)x->digits[0] : x->digits[0];
}

//: spell
static void spell(int64_t value, void (*put)(const char *)) {
    uint32_t spare[3];
    struct number x;
    number_of(&x, value, spare, 0);
    put(x.is_negative ? "-" : x.length ? "" : "0");
    for (size_t at = x.length; at--;) put(decimal(x.digits[at], at + 1 < x.length ? 9 : 1));
}

//: wide_write_decimal
static void write_text(const char *text) {
    while (*text) write_byte(*text++);
}

static void wide_write_decimal(int64_t value) {
    if (is_handle(value)) spell(value, write_text);
    else write_decimal(value);
}

//: wide_read_integer
static int64_t wide_read_integer(void) {
    if (!integer_is_wide()) {
        const int64_t word = read_integer();
        if (!integer_is_wide()) return of_word(word);
    }
    collect(0, 0);
    struct number x;
    new_number(&x, read_length / 9 + 1, read_is_negative);
    for (size_t at = 0; at < read_length; at++) {
        uint32_t *digit = &x.digits[(read_length - 1 - at) / 9];
        *digit = *digit * 10 + (uint32_t)(read_text[at] - '0');
    }
    read_length = 0;
    return keep(&x);
}

//: log_list
// At most `most` values, from the end that pops take from.
static void log_list(int64_t id, int64_t is_queue, int64_t most) {
    const int is_cut = wide_length(id) > most;
    const int64_t front = is_cut && !is_queue ? backs[id] - most : fronts[id];
    const int64_t back = is_cut && is_queue ? front + most : backs[id];
    log_text(is_cut && !is_queue ? "[... " : "[");
    for (int64_t at = front; at < back; at++) {
        if (at > front) log_text(" ");
        spell(element(id, wrapped(id, at)), say);
    }
    log_text(is_cut && is_queue ? " ...]" : "]");
}
