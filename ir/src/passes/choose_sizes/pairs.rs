//! Arithmetic on numbers of two words, as instructions on words. What does not fit fails a guard.

use crate::build::Builder;
use crate::integer::{Int, Routine};
use crate::ssa::{BinOp, Cond, Inst, Reason, Value};

const SIGN_BIT: i64 = 63;

/// `bottom + top · 2^64`, where `bottom` is unsigned.
#[derive(Clone, Copy)]
pub struct Pair {
    bottom: Value,
    top: Value,
}

/// All ones if `word` is negative, and else zero.
fn sign(b: &mut Builder, word: Value) -> Value {
    b.binary_by(BinOp::Sar, word, SIGN_BIT)
}

fn below(b: &mut Builder, x: Value, y: Value) -> Value {
    b.emit(Inst::Compare(Cond::Below, x, y))
}

fn guard(b: &mut Builder, test: Value) {
    b.emit(Inst::Guard(test, Reason::Overflow));
}

fn checked(b: &mut Builder, op: BinOp, x: Value, y: Value) -> Value {
    b.emit(Inst::Checked(op, x, y))
}

pub fn from_word(b: &mut Builder, word: Value) -> Pair {
    Pair {
        bottom: word,
        top: sign(b, word),
    }
}

pub fn from_stored(b: &mut Builder, [low, high]: [Value; 2]) -> Pair {
    b.require(high, Int::BIG + 1, i64::MAX);
    let borrow = sign(b, low);
    Pair {
        bottom: low,
        top: b.binary(BinOp::Add, high, borrow),
    }
}

/// The high word, were `pair` stored.
fn high(b: &mut Builder, pair: Pair) -> Value {
    b.require(pair.top, Int::TOP_HALVES[0], Int::TOP_HALVES[1]);
    let carry = b.binary_by(BinOp::Shr, pair.bottom, SIGN_BIT);
    b.binary(BinOp::Add, pair.top, carry)
}

pub fn to_stored(b: &mut Builder, pair: Pair) -> [Value; 2] {
    [pair.bottom, high(b, pair)]
}

/// Such a pair is the same signed and unsigned.
pub fn not_negative(b: &mut Builder, pair: Pair) -> Pair {
    b.require(pair.top, 0, i64::MAX);
    pair
}

/// Guards that `pair` lies from 0 to below 2^64.
fn half(b: &mut Builder, pair: Pair) -> Value {
    b.require(pair.top, 0, 0);
    pair.bottom
}

/// The same as a pair, so that what follows need not wait for its top.
pub fn halved(b: &mut Builder, pair: Pair) -> Pair {
    Pair {
        bottom: half(b, pair),
        top: b.constant(0),
    }
}

/// The bottom of a sum or a difference, and what it carries or borrows.
fn bottoms(b: &mut Builder, op: BinOp, x: Pair, y: Pair) -> (Value, Value) {
    let bottom = b.binary(op, x.bottom, y.bottom);
    let carry = if op == BinOp::Add {
        below(b, bottom, y.bottom)
    } else {
        below(b, x.bottom, y.bottom)
    };
    (bottom, carry)
}

fn product(b: &mut Builder, x: Value, y: Value) -> Pair {
    Pair {
        bottom: b.binary(BinOp::Mul, x, y),
        top: b.binary(BinOp::MulHigh, x, y),
    }
}

const fn additive(routine: Routine) -> BinOp {
    if matches!(routine, Routine::Add) {
        BinOp::Add
    } else {
        BinOp::Sub
    }
}

/// A sum, a difference or a product, modulo 2^128.
pub fn wrapping(b: &mut Builder, routine: Routine, x: Pair, y: Pair) -> Pair {
    if routine == Routine::Mul {
        let Pair { bottom, mut top } = product(b, x.bottom, y.bottom);
        for (upper, lower) in [(x.top, y.bottom), (y.top, x.bottom)] {
            let cross = b.binary(BinOp::Mul, upper, lower);
            top = b.binary(BinOp::Add, top, cross);
        }
        return Pair { bottom, top };
    }
    let op = additive(routine);
    let (bottom, carry) = bottoms(b, op, x, y);
    let tops = b.binary(op, x.top, y.top);
    Pair {
        bottom,
        top: b.binary(op, tops, carry),
    }
}

/// The low `bits` of `x`, which are fewer than 127.
pub fn mask(b: &mut Builder, x: Pair, bits: u32) -> Pair {
    let ones = (1_i128 << bits) - 1;
    Pair {
        bottom: b.binary_by(BinOp::And, x.bottom, ones as i64),
        top: b.binary_by(BinOp::And, x.top, (ones >> 64) as i64),
    }
}

/// The rest of them.
pub fn shift(b: &mut Builder, x: Pair, bits: u32) -> Pair {
    let bits = i64::from(bits);
    match bits {
        0 => x,
        1..64 => {
            let lower = b.binary_by(BinOp::Shr, x.bottom, bits);
            let upper = b.binary_by(BinOp::Shl, x.top, 64 - bits);
            Pair {
                bottom: b.binary(BinOp::Or, lower, upper),
                top: b.binary_by(BinOp::Sar, x.top, bits),
            }
        }
        _ => Pair {
            bottom: b.binary_by(BinOp::Sar, x.top, bits - 64),
            top: sign(b, x.top),
        },
    }
}

/// An unsigned quotient or remainder. One that `is_short` takes one division, and not two.
fn divide(b: &mut Builder, is_remainder: bool, x: Pair, divisor: Value, is_short: bool) -> Pair {
    let zero = b.constant(0);
    let (upper_quotient, upper) = if is_short {
        let fits = below(b, x.top, divisor);
        guard(b, fits);
        (zero, x.top)
    } else {
        guard(b, divisor);
        let quotient = b.emit(Inst::Divide {
            is_remainder: false,
            operands: [zero, x.top, divisor],
        });
        let whole = b.binary(BinOp::Mul, quotient, divisor);
        (quotient, b.binary(BinOp::Sub, x.top, whole))
    };
    Pair {
        bottom: b.emit(Inst::Divide {
            is_remainder,
            operands: [upper, x.bottom, divisor],
        }),
        top: if is_remainder { zero } else { upper_quotient },
    }
}

/// A sum, a product, a quotient or a remainder.
pub fn unsigned(b: &mut Builder, routine: Routine, x: Pair, y: Pair, is_short: bool) -> Pair {
    match routine {
        Routine::Add => {
            let (bottom, carry) = bottoms(b, BinOp::Add, x, y);
            let mut top = x.top;
            for term in [y.top, carry] {
                let sum = b.binary(BinOp::Add, top, term);
                let fits = b.emit(Inst::Compare(Cond::NotBelow, sum, top));
                guard(b, fits);
                top = sum;
            }
            Pair { bottom, top }
        }
        Routine::Mul => {
            let (x, y) = (half(b, x), half(b, y));
            product(b, x, y)
        }
        _ => {
            let divisor = half(b, y);
            divide(b, routine == Routine::Rem, x, divisor, is_short)
        }
    }
}

/// Any operation on two operands.
pub fn signed(b: &mut Builder, routine: Routine, x: Pair, y: Pair, is_short: bool) -> Pair {
    match routine {
        Routine::Mul => signed_product(b, x, y),
        Routine::Div | Routine::Rem => signed_quotient(b, routine == Routine::Rem, x, y, is_short),
        Routine::AtLeast => {
            let ties = b.emit(Inst::Compare(Cond::Eq, x.top, y.top));
            let by_bottoms = b.emit(Inst::Compare(Cond::NotBelow, x.bottom, y.bottom));
            let by_tops = b.emit(Inst::Compare(Cond::Ge, x.top, y.top));
            Pair {
                bottom: b.emit(Inst::Select(ties, by_bottoms, by_tops)),
                top: b.constant(0),
            }
        }
        _ => {
            let op = additive(routine);
            let (bottom, carry) = bottoms(b, op, x, y);
            let tops = checked(b, op, x.top, y.top);
            Pair {
                bottom,
                top: checked(b, op, tops, carry),
            }
        }
    }
}

/// With both words signed, as they are stored, at least one factor's high word is zero.
fn signed_product(b: &mut Builder, x: Pair, y: Pair) -> Pair {
    let highs = [x, y].map(|pair| {
        if pair.top == sign(b, pair.bottom) {
            b.constant(0)
        } else {
            high(b, pair)
        }
    });
    let are_words = highs.map(|high| b.compare_with(Cond::Eq, high, 0));
    let either = b.binary(BinOp::Or, are_words[0], are_words[1]);
    guard(b, either);
    let Pair { bottom, mut top } = product(b, x.bottom, y.bottom);
    // A negative word was taken as 2^64 too much.
    for (one, other) in [(x, y), (y, x)] {
        let sign = sign(b, one.bottom);
        let excess = b.binary(BinOp::And, sign, other.bottom);
        top = b.binary(BinOp::Sub, top, excess);
    }
    for (high, other) in highs.into_iter().zip([y, x]) {
        let cross = checked(b, BinOp::Mul, high, other.bottom);
        top = checked(b, BinOp::Add, top, cross);
    }
    Pair { bottom, top }
}

/// For negative x, ⌊x / d⌋ is the complement of ⌊(complement of x) / d⌋, and the remainder is d
/// plus the complement of that one's.
fn signed_quotient(b: &mut Builder, is_remainder: bool, x: Pair, y: Pair, is_short: bool) -> Pair {
    let divisor = half(b, y);
    let sign = sign(b, x.top);
    let complement = |b: &mut Builder, pair: Pair| Pair {
        bottom: b.binary(BinOp::Xor, pair.bottom, sign),
        top: b.binary(BinOp::Xor, pair.top, sign),
    };
    let magnitude = complement(b, x);
    let result = divide(b, is_remainder, magnitude, divisor, is_short);
    let complemented = complement(b, result);
    if !is_remainder {
        return complemented;
    }
    let mend = b.binary(BinOp::And, divisor, sign);
    Pair {
        bottom: b.binary(BinOp::Add, complemented.bottom, mend),
        top: result.top,
    }
}
