//! Turns floor division and remainder by a positive constant into multiplication.
//!
//! ```text
//! v1 = div v0, 10   →   v2 = sar v0, 63; v3 = xor v0, v2
//!                       v4 = mul-high v3, ⌈2^67 / 10⌉; v5 = shr v4, 3; v1 = xor v5, v2
//! ```
//!
//! For negative x, ⌊x / d⌋ is the complement of ⌊(complement of x) / d⌋, so the dividend is always
//! below 2^63. With l = ⌈log₂ d⌉, the multiplier ⌈2^(63+l) / d⌉ then fits in a word and is exact
//! (Granlund and Montgomery's theorem). Powers of two were folded to shifts already.

use super::number_values;
use crate::build::Builder;
use crate::ssa::{BinOp, Function, Inst, Value};

/// Runs the pass, together with [`number_values`].
pub fn run(function: &mut Function) {
    number_values::rebuild(function, |b, inst| {
        let Inst::Binary(op @ (BinOp::Div | BinOp::Rem), x, y) = inst else {
            return b.emit(inst);
        };
        let Some(divisor) = b
            .function
            .constant(y)
            .filter(|&it| it > 2 && it.count_ones() > 1)
        else {
            return b.emit(inst);
        };
        let quotient = quotient(b, x, divisor);
        if op == BinOp::Div {
            return quotient;
        }
        let whole = b.binary(BinOp::Mul, quotient, y);
        b.binary(BinOp::Sub, x, whole)
    });
}

fn quotient(b: &mut Builder, x: Value, divisor: i64) -> Value {
    let bits = divisor.ilog2() + 1;
    let multiplier = (1_u128 << (63 + bits)).div_ceil(divisor as u128) as i64;
    let sign = if b.range(x).min >= 0 {
        b.constant(0)
    } else {
        b.binary_by(BinOp::Sar, x, 63)
    };
    let magnitude = b.binary(BinOp::Xor, x, sign);
    let high = b.binary_by(BinOp::MulHigh, magnitude, multiplier);
    let shifted = b.binary_by(BinOp::Shr, high, (bits - 1).into());
    b.binary(BinOp::Xor, shifted, sign)
}
