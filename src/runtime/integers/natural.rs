//! Natural numbers, as limbs from the least significant. An operand has no leading zero limb, and a
//! result may have.

use std::cmp::Ordering;

use dashu_int::ops::DivRem;
use esojit_ir::wide::{self, product};

use super::foreign;
use super::kernels::{self, Row};

/// A product is dashu's once both factors have more limbs than this, and a division once both its
/// divisor and its quotient have. Below that, its better methods do not make up for its loops.
pub const LONG: usize = 64;

/// Runs `body` with `length` as a constant if that is small, so that its loops are unrolled.
macro_rules! unrolled {
    ($length:ident, $body:expr) => {
        match $length {
            1 => {
                let $length = 1;
                $body
            }
            2 => {
                let $length = 2;
                $body
            }
            3 => {
                let $length = 3;
                $body
            }
            4 => {
                let $length = 4;
                $body
            }
            _ => $body,
        }
    };
}

#[inline(always)]
pub fn trimmed(limbs: &[u64]) -> &[u64] {
    &limbs[..limbs
        .iter()
        .rposition(|&limb| limb != 0)
        .map_or(0, |top| top + 1)]
}

#[inline(always)]
pub fn compare(x: &[u64], y: &[u64]) -> Ordering {
    x.len()
        .cmp(&y.len())
        .then_with(|| x.iter().rev().cmp(y.iter().rev()))
}

/// Adds `carry` in place, and returns what is carried out.
#[inline(always)]
pub fn increase(limbs: &mut [u64], mut carry: u64) -> u64 {
    for limb in limbs {
        if carry == 0 {
            break;
        }
        let overflows;
        (*limb, overflows) = limb.overflowing_add(carry);
        carry = overflows.into();
    }
    carry
}

/// The same for subtracting.
#[inline(always)]
fn decrease(limbs: &mut [u64], mut borrow: u64) -> u64 {
    for limb in limbs {
        if borrow == 0 {
            break;
        }
        let overflows;
        (*limb, overflows) = limb.overflowing_sub(borrow);
        borrow = overflows.into();
    }
    borrow
}

/// `from`, and then zeros.
#[inline(always)]
pub fn copy(to: &mut [u64], from: &[u64]) {
    /// So few limbs are not worth a call.
    const FEW: usize = 10;
    if to.len() <= FEW {
        for at in 0..FEW {
            if at < to.len() {
                to[at] = from.get(at).copied().unwrap_or(0);
            } else {
                break;
            }
        }
        return;
    }
    let (copied, rest) = to.split_at_mut(from.len());
    copied.copy_from_slice(from);
    match rest {
        [] => {}
        [only] => *only = 0,
        _ => rest.fill(0),
    }
}

/// In two's complement.
pub fn negate(limbs: &mut [u64]) {
    limbs.iter_mut().for_each(|limb| *limb = !*limb);
    increase(limbs, 1);
}

/// `sum` has one limb more than `long`, which has no fewer than `short`.
#[inline(always)]
pub fn add(sum: &mut [u64], long: &[u64], short: &[u64]) {
    let (both, rest) = long.split_at(short.len());
    let length = short.len();
    let carry = unrolled!(length, kernels::add(Row::new(sum, &both[..length]), short));
    if rest.is_empty() {
        return sum[both.len()] = carry;
    }
    copy(&mut sum[both.len()..], rest);
    increase(&mut sum[both.len()..], carry);
}

/// `difference` has as many limbs as `large`, which is no less than `small`.
#[inline(always)]
pub fn sub(difference: &mut [u64], large: &[u64], small: &[u64]) {
    let (both, rest) = large.split_at(small.len());
    let length = small.len();
    let borrow = unrolled!(
        length,
        kernels::sub(Row::new(difference, &both[..length]), small)
    );
    copy(&mut difference[both.len()..], rest);
    decrease(&mut difference[both.len()..], borrow);
}

/// Adds or subtracts `other` in place. Returns what is carried or borrowed beyond `limbs`.
#[inline(always)]
pub fn accumulate(limbs: &mut [u64], other: &[u64], subtracts: bool) -> u64 {
    let (under, above) = limbs.split_at_mut(other.len());
    match subtracts {
        true => decrease(above, kernels::sub(Row::in_place(under), other)),
        false => increase(above, kernels::add(Row::in_place(under), other)),
    }
}

/// `base` plus or less `other` times `factor`. `result` has a limb more than both, and two more
/// than `other`. Returns what is borrowed beyond it.
#[inline(always)]
pub fn combine(
    result: &mut [u64],
    base: &[u64],
    other: &[u64],
    factor: u64,
    subtracts: bool,
) -> u64 {
    let kernel = if subtracts {
        kernels::sub_product
    } else {
        kernels::add_product
    };
    let spread = if subtracts { decrease } else { increase };
    let shared = base.len().min(other.len());
    let carry = kernel(Row::new(result, &base[..shared]), other, factor);
    let rest = &mut result[shared..];
    copy(rest, &base[shared..]);
    let (under, above) = rest.split_at_mut(other.len() - shared);
    let more = kernel(Row::in_place(under), &other[shared..], factor);
    spread(above, more) + spread(rest, carry)
}

/// `result` has as many limbs as both factors, neither of which is zero.
#[inline(always)]
pub fn mul(result: &mut [u64], x: &[u64], y: &[u64]) {
    let (long, short) = if x.len() >= y.len() { (x, y) } else { (y, x) };
    if short.len() > LONG {
        return mul_long(result, x, y);
    }
    if std::ptr::eq(x, y) && x.len() >= MIN_SQUARE {
        return square(result, x);
    }
    let length = long.len();
    unrolled!(length, mul_rows(result, &long[..length], short));
}

#[inline(always)]
fn mul_rows(result: &mut [u64], long: &[u64], short: &[u64]) {
    result[long.len()] = kernels::mul(result, long, short[0]);
    for (at, &factor) in short.iter().enumerate().skip(1) {
        result[at + long.len()] = kernels::add_product(
            Row::in_place(&mut result[at..at + long.len()]),
            long,
            factor,
        );
    }
}

#[inline(never)]
fn mul_long(result: &mut [u64], x: &[u64], y: &[u64]) {
    let first = foreign::number(x);
    let product = if std::ptr::eq(x, y) {
        first.sqr()
    } else {
        first * foreign::number(y)
    };
    foreign::store(result, &product);
}

/// A square of fewer limbs is quicker as any other product.
const MIN_SQUARE: usize = 10;

/// Each product of two different limbs is made once, and doubled.
#[inline(never)]
fn square(result: &mut [u64], x: &[u64]) {
    let length = x.len();
    result[0] = 0;
    result[length] = kernels::mul(&mut result[1..], &x[1..], x[0]);
    for at in 1..length {
        result[at + length] = kernels::add_product(
            Row::in_place(&mut result[2 * at + 1..at + length]),
            &x[at + 1..],
            x[at],
        );
    }
    let mut shifted_out = 0;
    let mut carry = false;
    for (pair, &limb) in result.as_chunks_mut::<2>().0.iter_mut().zip(x) {
        let others = u128::from(pair[1]) << 64 | u128::from(pair[0]);
        let sum;
        (sum, carry) = (others << 1 | shifted_out).carrying_add(product(limb, limb), carry);
        shifted_out = others >> 127;
        *pair = [sum as u64, (sum >> 64) as u64];
    }
}

/// The 64 bits of `limbs` that lie `shift` below limb `at`.
#[inline(always)]
fn shifted_limb(limbs: &[u64], at: usize, shift: u32) -> u64 {
    let limb = |at: usize| limbs.get(at).copied().unwrap_or(0);
    wide::shifted(limb(at), limb(at.wrapping_sub(1)), shift)
}

/// The exponent of `x`, if it is a power of two.
#[inline(always)]
pub fn as_power(x: &[u64]) -> Option<usize> {
    let (top, rest) = x.split_last().filter(|(top, _)| top.is_power_of_two())?;
    rest.iter()
        .all(|&limb| limb == 0)
        .then(|| 64 * rest.len() + top.trailing_zeros() as usize)
}

/// `x` without its low `bits`. `result` has as many limbs as are left.
#[inline(always)]
pub fn shift_right(result: &mut [u64], x: &[u64], bits: usize) {
    let kept = &x[bits / 64..];
    let shift = (bits % 64) as u32;
    for (limb, pair) in result.iter_mut().zip(kept.windows(2)) {
        *limb = pair[0] >> shift | pair[1] << 1 << (63 - shift);
    }
    result[kept.len() - 1] = kept[kept.len() - 1] >> shift;
}

/// The quotient, if it is one limb that the leading limbs settle, and if it leaves a remainder.
#[inline(always)]
pub fn inexact_short_quotient(x: &[u64], y: &[u64]) -> Option<u64> {
    let top = y.len() - 1;
    let shift = y[top].leading_zeros();
    let divisor = shifted_limb(y, top, shift);
    let [lower, upper, beyond] = [0, 1, 2].map(|above| shifted_limb(x, top + above, shift));
    if x.len() > y.len() + 1 || beyond != 0 || upper >= divisor {
        return None;
    }
    // What was cut off the divisor takes less than the quotient from the remainder, and what was
    // cut off the dividend adds less than one.
    let (quotient, remainder) = kernels::divide(upper, lower, divisor);
    (remainder > quotient).then_some(quotient)
}

/// Divides by one limb, and returns the remainder. `quotient` has as many limbs as `x`.
#[inline(always)]
pub fn divide_by_limb(quotient: &mut [u64], x: &[u64], divisor: u64) -> u64 {
    let mut remainder = 0;
    for (digit, &limb) in quotient[..x.len()].iter_mut().zip(x).rev() {
        (*digit, remainder) = kernels::divide(remainder, limb, divisor);
    }
    remainder
}

/// Divides `rest` by `y`, which has two limbs or more, and leaves the remainder in it. `rest` ends
/// in a zero limb, and is as long as `y` and `quotient` together.
///
/// This is Knuth's algorithm D. Only the leading limbs are shifted, and only to guess each digit.
#[inline(always)]
pub fn divide(quotient: &mut [u64], rest: &mut [u64], y: &[u64]) {
    let length = y.len();
    if length.min(quotient.len()) > LONG {
        return divide_long(quotient, rest, y);
    }
    unrolled!(length, divide_digits(quotient, rest, &y[..length]));
}

#[inline(always)]
fn divide_digits(quotient: &mut [u64], rest: &mut [u64], y: &[u64]) {
    let length = y.len();
    let shift = y[length - 1].leading_zeros();
    let [first, second] = [
        shifted_limb(y, length - 1, shift),
        shifted_limb(y, length.wrapping_sub(2), shift),
    ];
    for (at, digit) in quotient.iter_mut().enumerate().rev() {
        let window = &mut rest[at..=at + length];
        let top = shifted_limb(window, length, shift);
        let next = shifted_limb(window, length - 1, shift);
        let third = shifted_limb(window, length.wrapping_sub(2), shift);
        let mut guess = u64::MAX;
        if top < first {
            let remainder;
            (guess, remainder) = kernels::divide(top, next, first);
            guess -= u64::from(
                product(guess, second) > (u128::from(remainder) << 64 | u128::from(third)),
            );
        }
        if guess > 0 {
            let (lower, top) = window.split_at_mut(length);
            let mut owed =
                kernels::sub_product(Row::in_place(lower), y, guess).wrapping_sub(top[0]);
            while owed > 0 {
                guess -= 1;
                owed -= kernels::add(Row::in_place(lower), y);
            }
            top[0] = 0;
        }
        *digit = guess;
    }
}

#[inline(never)]
fn divide_long(quotient: &mut [u64], rest: &mut [u64], y: &[u64]) {
    let (whole, remainder) = foreign::number(rest).div_rem(foreign::number(y));
    foreign::store(quotient, &whole);
    foreign::store(rest, &remainder);
}
