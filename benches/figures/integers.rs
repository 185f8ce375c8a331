//! Aheui programs on integers past 64 bits. Each starts with its number of rounds in `a`, and has a
//! twin in `yardsticks/integers.c`.

pub struct IntegerProgram {
    pub name: &'static str,
    pub about: &'static str,
    pub yardstick: &'static str,
    pub input: &'static str,
    pub postfix: &'static str,
}

const PAIRS: &str = "C with `__int128`";
const GMP: &str = "GMP";

pub const ALL: [IntegerProgram; 12] = [
    IntegerProgram {
        name: "power",
        about: "Squares modulo a 63-bit number",
        yardstick: PAIRS,
        input: "10000000 9223372036854775783",
        postfix: "read =b 3 =c do c c * a + b % =c a 1 - dup =a while c print",
    },
    IntegerProgram {
        name: "hash",
        about: "A hash modulo 2^64",
        yardstick: "C",
        input: "50000000",
        postfix: "2^64 =b 11400714819323198485 =d 1 =c \
            do c d * c 2^32 / + a + b % =c a 1 - dup =a while c print",
    },
    IntegerProgram {
        name: "harmonic",
        about: "An alternating sum with 34 decimals",
        yardstick: PAIRS,
        input: "10000000",
        postfix: "100000000000000000 =d d d * =b do b a / c - =c a 1 - dup =a while \
            c d / print 32 put c d % print",
    },
    IntegerProgram {
        name: "modular-256",
        about: "Squares modulo a 256-bit number",
        yardstick: GMP,
        input: "2000000",
        postfix: "2^256 189 - =b 3 =c do c c * a + b % =c a 1 - dup =a while c print",
    },
    IntegerProgram {
        name: "modular-2048",
        about: "The same at 2,048 bits",
        yardstick: GMP,
        input: "100000",
        postfix: "2^2048 189 - =b 3 =c do c c * a + b % =c a 1 - dup =a while c print",
    },
    IntegerProgram {
        name: "fibonacci",
        about: "Negative Fibonacci numbers, by addition",
        yardstick: GMP,
        input: "200000",
        postfix: "0 1 - =c do b c + c =b =c a 1 - dup =a while b print",
    },
    IntegerProgram {
        name: "product",
        about: "The product of 50,000 odd numbers",
        yardstick: GMP,
        input: "50000",
        postfix: "1 =b do b a 2 * 1 - * =b a 1 - dup =a while b print",
    },
    IntegerProgram {
        name: "root",
        about: "Digits of a square root, by subtraction",
        yardstick: GMP,
        input: "30000",
        postfix: "10 =b 5 =c do b c >= if b c - =b c 10 + =c d 1 + =d \
            else b 100 * =b c 10 * 45 - =c d print 0 =d a 1 - =a then a while",
    },
    IntegerProgram {
        name: "pascal",
        about: "Pascal's triangle in the queue",
        yardstick: GMP,
        input: "4000",
        postfix: "1 >21 do e 1 + =e 0 =b e do @21 >0 @0 dup b + >21 =b 1 - dup while pop 1 >21 a e - while \
            a 2 / do @21 pop @0 1 - dup while pop @21 print @0",
    },
    IntegerProgram {
        name: "deep",
        about: "Sums of 1,000 values of 210 bits, between two stacks",
        yardstick: GMP,
        input: "10000",
        postfix: "1000 do dup 2^200 * >14 1 - dup while pop \
            do 1000 do @14 dup >0 >15 @0 b + =b 1 - dup while pop \
            1000 do @15 >14 @0 1 - dup while pop a 1 - dup =a while b print",
    },
    IntegerProgram {
        name: "hailstone",
        about: "Collatz walks from 200 bits down to 1",
        yardstick: GMP,
        input: "5000",
        postfix: "do 2^200 a + =b do b 2 % if b 3 * 1 + =b else b 2 / =b then c 1 + =c b 1 - while \
            a 1 - dup =a while c print",
    },
    IntegerProgram {
        name: "digits",
        about: "Reading and printing a million digits",
        yardstick: GMP,
        input: "1 ",
        postfix: "read 1 + print",
    },
];
