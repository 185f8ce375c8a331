// The runtime of generated programs. A marker line starts a section and names what it defines; a C
// program gets the sections that it needs. This first part only lets the file be compiled alone.
//
// integers.c continues it, and it knows no operating system but through system/.
// runtime.ll is made from the two: after a change, run scripts/runtime-ll.

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

void system_start(void);
int system_is_terminal(int stream);
int system_write(int stream, const void *bytes, size_t length);
int system_has_no_reader(void);
const char *system_error(void);
int64_t system_read(void *bytes, size_t room);
int system_read_single_keys(void);

extern const char *const program_name;
// Pairs of a line and a column.
extern const int *const places;

//: INLINE COLD
#ifdef __GNUC__
#define INLINE static inline __attribute__((always_inline))
#define COLD static __attribute__((noinline, cold))
#else
#define INLINE static inline
#define COLD static
#endif

//: UNOPTIMISED
// For long code that is nearly all calls: optimising it would take long and gain little.
#if defined __clang__
#define UNOPTIMISED static __attribute__((noinline, optnone))
#elif defined __GNUC__
#define UNOPTIMISED static __attribute__((noinline, optimize("O0")))
#else
#define UNOPTIMISED static
#endif

//: say
static void say(const char *text) { system_write(2, text, strlen(text)); }

//: decimal
// `value` with at least `width` digits, which is at most 19. The text lasts until the next call.
static const char *decimal(int64_t value, int width) {
    static char text[21];
    char *start = text + 20;
    uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
    for (; rest > 0 || width > 0; rest /= 10, width--) *--start = (char)('0' + rest % 10);
    if (value < 0) *--start = '-';
    return start;
}

//: say_number
static void say_number(int64_t value) { say(decimal(value, 1)); }

//: quit
// Ends a message that has begun with the program's name, and then the program.
COLD _Noreturn void quit(int status, const char *what, const char *why) {
    say(": error: ");
    say(what);
    say(why);
    say("\n");
    exit(status);
}

//: start flush output output_length is_terminal io_error
static unsigned char output[1 << 16];
static size_t output_length;
static int is_terminal;

COLD _Noreturn void io_error(const char *what) {
    const char *why = system_error();
    say(program_name);
    quit(1, what, why);
}

// A closed pipe ends the run quietly.
static void flush(void) {
    if (!system_write(1, output, output_length)) {
        if (system_has_no_reader()) exit(0);
        io_error("cannot write the output: ");
    }
    output_length = 0;
}

static void start(void) {
    // By this esojit knows the executables that it may replace. Reading it keeps it from being dropped.
    static const volatile char signature[] = "\0Built by esojit";
    (void)signature[0];
    system_start();
    is_terminal = system_is_terminal(1);
    flush();
}

//: held_surrogate release_surrogate
// A high surrogate that was the last output, and has not been written.
static int64_t held_surrogate;

// It has turned out to be alone.
COLD void release_surrogate(void) {
    if (!held_surrogate) return;
    held_surrogate = 0;
    flush();
    memcpy(output, "\xef\xbf\xbd", output_length = 3);
}

//: finish
COLD _Noreturn void finish(int64_t status) {
    release_surrogate();
    flush();
    exit((int)((uint64_t)status & 255));
}

//: say_place
COLD void say_place(int64_t place) {
    release_surrogate();
    flush();
    say(program_name);
    for (int64_t part = 0; part < 2; part++) {
        say(":");
        say_number(places[2 * place + part]);
    }
}

//: fail
COLD _Noreturn void fail(int64_t place, const char *message) {
    say_place(place);
    quit(1, message, "");
}

//: allocate allocated
static uint64_t allocated;

// Zeroed memory in place of `old_bytes` of it, within 2 GiB in all.
static void *allocate(uint64_t bytes, uint64_t old_bytes) {
    allocated += bytes - old_bytes;
    void *memory = allocated <= (uint64_t)1 << 31 ? calloc((size_t)bytes, 1) : NULL;
    if (!memory) {
        release_surrogate();
        flush();
        say(program_name);
        quit(3, "out of memory", "");
    }
    return memory;
}

//: release
static void release(void *memory, uint64_t bytes) {
    allocated -= bytes;
    free(memory);
}

//: to_signed
// Two's complement, without a conversion that the standard leaves to the compiler.
INLINE int64_t to_signed(uint64_t bits) {
    int64_t value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

//: add
INLINE int64_t add(int64_t x, int64_t y) { return to_signed((uint64_t)x + (uint64_t)y); }
//: sub
INLINE int64_t sub(int64_t x, int64_t y) { return to_signed((uint64_t)x - (uint64_t)y); }
//: mul
INLINE int64_t mul(int64_t x, int64_t y) { return to_signed((uint64_t)x * (uint64_t)y); }
//: equal
INLINE int64_t equal(int64_t x, int64_t y) { return x == y; }
//: less
INLINE int64_t less(int64_t x, int64_t y) { return x < y; }
//: at_least
INLINE int64_t at_least(int64_t x, int64_t y) { return x >= y; }
//: narrow

INLINE int64_t narrow(int64_t x) {
    const uint32_t bits = (uint32_t)x;
    int32_t value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

//: add_overflows
// These three leave the result in `result` if it fits.
INLINE int64_t add_overflows(int64_t x, int64_t y, int64_t *result) {
#ifdef __GNUC__
    return __builtin_add_overflow(x, y, result);
#else
    *result = to_signed((uint64_t)x + (uint64_t)y);
    return y > 0 ? x > INT64_MAX - y : x < INT64_MIN - y;
#endif
}

//: sub_overflows
INLINE int64_t sub_overflows(int64_t x, int64_t y, int64_t *result) {
#ifdef __GNUC__
    return __builtin_sub_overflow(x, y, result);
#else
    *result = to_signed((uint64_t)x - (uint64_t)y);
    return y < 0 ? x > INT64_MAX + y : x < INT64_MIN + y;
#endif
}

//: mul_overflows
INLINE int64_t mul_overflows(int64_t x, int64_t y, int64_t *result) {
#ifdef __GNUC__
    return __builtin_mul_overflow(x, y, result);
#else
    *result = to_signed((uint64_t)x * (uint64_t)y);
    return x > 0 ? (y > 0 ? x > INT64_MAX / y : y < INT64_MIN / x)
                 : (y > 0 ? x < INT64_MIN / y : x != 0 && y < INT64_MAX / x);
#endif
}

//: div_overflows
INLINE int64_t div_overflows(int64_t x, int64_t y) { return y == -1 && x == INT64_MIN; }

//: exact_div
INLINE int64_t exact_div(int64_t x, int64_t y, int64_t place) {
    if (y == 0) fail(place, "division by zero");
    return x / y - (x % y != 0 && (x < 0) != (y < 0));
}

//: exact_rem
INLINE int64_t exact_rem(int64_t x, int64_t y, int64_t place) {
    if (y == 0) fail(place, "division by zero");
    const int64_t remainder = y == -1 ? 0 : x % y;
    return remainder != 0 && (x < 0) != (y < 0) ? remainder + y : remainder;
}

//: tape first_tape
static uint32_t first_tape[1 << 12], *tape = first_tape;

//: tape_cell
INLINE int64_t tape_cell(int64_t at) { return narrow(tape[at]); }
//: set_tape_cell
INLINE void set_tape_cell(int64_t at, int64_t value) { tape[at] = (uint32_t)value; }
//: move_right

static int64_t tape_length = sizeof first_tape / sizeof *first_tape;

COLD void grow_tape(void) {
    const uint64_t bytes = (uint64_t)tape_length * sizeof *tape;
    uint32_t *larger = allocate(2 * bytes, tape == first_tape ? 0 : bytes);
    memcpy(larger, tape, (size_t)bytes);
    if (tape != first_tape) free(tape);
    tape = larger;
    tape_length *= 2;
}

// No move is as long as the first tape, so one doubling is enough.
INLINE int64_t move_right(int64_t at, int64_t by) {
    if (at + by >= tape_length) grow_tape();
    return at + by;
}

//: move_left
// Each of the `by` commands has its own place.
INLINE int64_t move_left(int64_t at, int64_t by, int64_t place) {
    if (at < by) fail(place + at, "the pointer moved left of the first cell");
    return at - by;
}

//: ring
static int64_t first_ring[1], *ring = first_ring;

//: ring_cell
INLINE int64_t ring_cell(int64_t at) { return ring[at]; }
//: set_ring_cell
INLINE void set_ring_cell(int64_t at, int64_t value) { ring[at] = value; }
//: turn
INLINE int64_t turn(int64_t at, int64_t by, int64_t size) { return at < size - by ? at + by : at + by - size; }
//: reset_ring

static void reset_ring(int64_t size) {
    static uint64_t bytes;
    if (ring != first_ring) free(ring);
    ring = allocate((uint64_t)size * sizeof *ring, bytes);
    bytes = (uint64_t)size * sizeof *ring;
}

//: ARRAY_CELLS
enum { ARRAY_CELLS = 1 << 20 };

//: array
static int64_t array[ARRAY_CELLS];

//: array_cell
INLINE int64_t array_cell(int64_t at) { return array[at]; }
//: set_array_cell
INLINE void set_array_cell(int64_t at, int64_t value) { array[at] = value; }
//: checked_address

COLD _Noreturn void bad_address(int64_t at, int64_t place) {
    say_place(place);
    say(": error: the address is outside the memory: ");
    say_number(at);
    say(" is not from 0 to ");
    say_number(ARRAY_CELLS - 1);
    say("\n");
    exit(1);
}

INLINE int64_t checked_address(int64_t at, int64_t place) {
    if ((uint64_t)at >= ARRAY_CELLS) bad_address(at, place);
    return at;
}

//: lists
// A list's room is a power of two. A queue's ends run on freely, and are wrapped into it.
static struct list {
    int64_t *values;
    int64_t room;
} lists[32];

//: wrapped
INLINE int64_t wrapped(int64_t id, int64_t at) { return at & (lists[id].room - 1); }
//: element
INLINE int64_t element(int64_t id, int64_t at) { return lists[id].values[at]; }
//: set_element
INLINE void set_element(int64_t id, int64_t at, int64_t value) { lists[id].values[at] = value; }
//: reserve

COLD void grow_list(int64_t id, int64_t front, int64_t back, int64_t more) {
    const struct list old = lists[id];
    int64_t room = 256;
    while (room < back - front + more) room *= 2;
    lists[id] = (struct list){allocate((uint64_t)room * 8, (uint64_t)old.room * 8), room};
    for (int64_t at = front; at < back; at++) lists[id].values[at & (room - 1)] = old.values[at & (old.room - 1)];
    free(old.values);
}

INLINE void reserve(int64_t id, int64_t front, int64_t back, int64_t more) {
    if (back - front + more > lists[id].room) grow_list(id, front, back, more);
}

//: write_byte
static void write_byte(int64_t value) {
    if (held_surrogate) release_surrogate();
    output[output_length++] = (unsigned char)value;
    if (output_length == sizeof output || is_terminal) flush();
}

//: write_decimal
static void write_decimal(int64_t value) {
    unsigned char digits[20];
    size_t count = 0;
    uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
    do digits[count++] = (unsigned char)('0' + rest % 10);
    while (rest /= 10);
    if (value < 0) write_byte('-');
    while (count) write_byte(digits[--count]);
}

//: write_line
static void write_line(int64_t value) {
    write_decimal(narrow(value));
    write_byte('\n');
}

//: write_char
static void write_char(int64_t code) {
    if (code >= 0xd800 && code < 0xdc00) {
        release_surrogate();
        held_surrogate = code;
        return;
    }
    if (held_surrogate && code >= 0xdc00 && code < 0xe000) {
        code += 0x10000 - 0xdc00 + (held_surrogate - 0xd800) * 0x400;
        held_surrogate = 0;
    }
    if (code < 0 || code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) code = 0xfffd;
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    write_byte(more ? 0xff80 >> more | code >> 6 * more : code);
    while (more--) write_byte(0x80 | (code >> 6 * more & 0x3f));
}

//: write_glyph
static void write_glyph(int64_t value) {
    const int64_t code = value & 127;
    if (code == 0 || code == 9 || code == 10 || code == 15 || code >= 32) {
        write_byte(code);
    } else {
        write_byte('[');
        write_decimal(code);
        write_byte(']');
    }
}

//: log_text
static void log_text(const char *text) {
    flush();
    say(text);
}

//: log_number
static void log_number(int64_t value) { say_number(value); }

//: log_ring
static void log_ring(int64_t size) {
    for (int64_t at = 0; at < size; at++) {
        log_text(at ? " " : "[");
        log_number(ring[at]);
    }
    log_text("]");
}

//: peek input_next input_end input
static unsigned char input[1 << 16];
static size_t input_next, input_end;

// The next byte, or -1 at the end.
static int peek(void) {
    static int has_ended;
    while (input_next == input_end && !has_ended) {
        flush();
        const int64_t count = system_read(input, sizeof input);
        if (count < 0) io_error("cannot read the input: ");
        input_next = 0;
        input_end = (size_t)count;
        has_ended = count == 0;
    }
    return input_next < input_end ? input[input_next] : -1;
}

//: read_byte
static int64_t read_byte(void) {
    const int byte = peek();
    input_next += byte >= 0;
    return byte;
}

//: take
// Takes the next byte if it lies from `low` to `high`, and else gives -1.
static int64_t take(int low, int high) { return peek() >= low && peek() <= high ? read_byte() : -1; }

//: skip_line
static void skip_line(void) {
    int64_t byte;
    do byte = read_byte();
    while (byte >= 0 && byte != '\n');
}

//: read_byte_of_line
static int64_t read_byte_of_line(void) {
    const int64_t byte = read_byte();
    skip_line();
    return byte;
}

//: read_char
// An invalid sequence ends before the first byte that cannot continue it.
static int64_t read_char(void) {
    const int64_t first = read_byte();
    if (first < 0x80) return first;
    if (first < 0xc2 || first > 0xf4) return 0xfffd;
    int more = 1 + (first >= 0xe0) + (first >= 0xf0);
    int low = first == 0xe0 ? 0xa0 : first == 0xf0 ? 0x90 : 0x80;
    int high = first == 0xed ? 0x9f : first == 0xf4 ? 0x8f : 0xbf;
    int64_t code = first & 0x3f >> more;
    for (; more; more--, low = 0x80, high = 0xbf) {
        const int64_t byte = take(low, high);
        if (byte < 0) return 0xfffd;
        code = code << 6 | (byte & 0x3f);
    }
    return code;
}

//: read_sign
static int64_t read_sign(void) { return take('+', '+') < 0 && take('-', '-') >= 0 ? -1 : 1; }

//: read_integer integer_is_wide read_text read_length read_is_negative
// The digits of the integer that was read last, if it is no word.
static char *read_text;
static size_t read_length;
static int read_is_negative;

INLINE int64_t integer_is_wide(void) { return read_length > 0; }

static void keep_digit(int64_t digit) {
    static size_t room;
    if (read_length == room) {
        char *larger = allocate(2 * room + 64, room);
        if (room) memcpy(larger, read_text, room);
        free(read_text);
        read_text = larger;
        room = 2 * room + 64;
    }
    read_text[read_length++] = (char)digit;
}

static int64_t read_integer(void) {
    while (take('\t', '\r') >= 0 || take(' ', ' ') >= 0) continue;
    const int64_t sign = read_sign();
    int64_t value = 0, is_wide = 0, digit = take('0', '9');
    if (digit < 0) return -1;
    for (; digit >= 0; digit = take('0', '9')) {
        keep_digit(digit);
        is_wide = is_wide || mul_overflows(value, 10, &value) || add_overflows(value, sign * (digit - '0'), &value);
    }
    if (take('\r', '\r') >= 0) take('\n', '\n');
    else if (take('\t', '\n') < 0) take(' ', ' ');
    read_is_negative = sign < 0;
    if (!is_wide) read_length = 0;
    return value;
}

//: read_integer_of_line
static int64_t read_integer_of_line(void) {
    while (take('\t', '\t') >= 0 || take('\v', '\r') >= 0 || take(' ', ' ') >= 0) continue;
    const int64_t sign = read_sign();
    int64_t value = 0;
    for (int64_t digit; (digit = take('0', '9')) >= 0;) value = add(mul(value, 10), digit - '0');
    skip_line();
    return mul(value, sign);
}

//: read_line_length
static int64_t read_line_length(void) {
    if (system_is_terminal(0)) log_text("> ");
    int64_t length = 0, last = 0;
    for (int64_t code; (code = read_char()) >= 0; length++, last = code)
        if (code == '\n') return length - (last == '\r');
    return length;
}

//: read_key
// The rest of an escape sequence or a wide character is the same key.
static void skip_rest_of_key(int64_t first) {
    if (first == 27 && input_next < input_end && (input[input_next] == '[' || input[input_next] == 'O')) {
        size_t last = input_next + 1;
        while (last < input_end && input[last] < '@') last++;
        if (last < input_end) input_next = last + 1;
    }
    while (first >= 0xc0 && input_next < input_end && (input[input_next] & 0xc0) == 0x80) input_next++;
}

// At a terminal: one key after a prompt, where Ctrl-C and Ctrl-D end the input.
static int64_t read_key(void) {
    static int has_looked, has_prompt;
    if (!has_looked) has_prompt = is_terminal && system_read_single_keys();
    has_looked = 1;
    if (!has_prompt) return read_byte();
    write_byte('>');
    write_byte('>');
    write_byte(' ');
    const int64_t key = read_byte();
    skip_rest_of_key(key);
    if (key > ' ' && key < 127) write_byte(key);
    write_byte('\n');
    return key == 3 || key == 4 ? -1 : key;
}
