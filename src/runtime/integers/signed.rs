//! Signed arithmetic on limbs. Each function returns how many limbs of `result` it has filled, and
//! the sign.

use super::heap::Signed;
use super::natural;

#[inline(always)]
pub fn sum(result: &mut [u64], x: Signed, y: Signed) -> (usize, bool) {
    if x.is_negative == y.is_negative {
        let (long, short) = if x.limbs.len() >= y.limbs.len() {
            (x.limbs, y.limbs)
        } else {
            (y.limbs, x.limbs)
        };
        natural::add(&mut result[..=long.len()], long, short);
        return (long.len() + 1, x.is_negative);
    }
    let (large, small) = if natural::compare(x.limbs, y.limbs).is_ge() {
        (x, y)
    } else {
        (y, x)
    };
    natural::sub(&mut result[..large.limbs.len()], large.limbs, small.limbs);
    (large.limbs.len(), large.is_negative)
}

/// `base` plus `x` times `y`, neither of which is zero.
#[inline(always)]
pub fn add_product(result: &mut [u64], base: Signed, x: Signed, y: Signed) -> (usize, bool) {
    let is_negative = x.is_negative != y.is_negative;
    let opposes = base.is_negative != is_negative;
    let (long, short) = if x.limbs.len() >= y.limbs.len() {
        (x.limbs, y.limbs)
    } else {
        (y.limbs, x.limbs)
    };
    let product = long.len() + short.len();
    let length = base.limbs.len().max(product) + 1;
    let result = &mut result[..length];
    let (borrow, is_negative) = match (short, base.limbs) {
        (_, []) => {
            natural::mul(&mut result[..product], long, short);
            return (product, is_negative);
        }
        (&[factor], limbs) if limbs.len() > 2 => (
            natural::combine(result, limbs, long, factor, opposes),
            base.is_negative,
        ),
        _ => {
            natural::mul(&mut result[..product], long, short);
            natural::copy(&mut result[product..], &[]);
            (
                natural::accumulate(result, base.limbs, opposes),
                is_negative,
            )
        }
    };
    if borrow != 0 {
        natural::negate(result);
    }
    (length, is_negative != (borrow != 0))
}

/// Divides the magnitudes, and returns how many limbs the quotient has. The remainder has as many
/// as `y`. Only what `needs` says is sure to be made: the quotient, and the remainder.
#[inline(always)]
fn divide(quotient: &mut [u64], rest: &mut [u64], x: &[u64], y: &[u64], needs: [bool; 2]) -> usize {
    let digits = (x.len() + 1).saturating_sub(y.len());
    match (y, natural::as_power(y)) {
        _ if digits == 0 => natural::copy(&mut rest[..y.len()], x),
        (_, Some(bits)) => {
            if needs[0] {
                natural::shift_right(quotient, x, bits);
            }
            if needs[1] {
                natural::copy(&mut rest[..y.len()], &x[..y.len()]);
                rest[y.len() - 1] &= y[y.len() - 1] - 1;
            }
        }
        (&[divisor], _) => rest[0] = natural::divide_by_limb(quotient, x, divisor),
        _ => {
            natural::copy(&mut rest[..=x.len()], x);
            natural::divide(&mut quotient[..digits], &mut rest[..=x.len()], y);
        }
    }
    digits
}

/// Where the signs differ and there is a remainder, rounding down takes it one further from zero.
#[inline(always)]
pub fn quotient(result: &mut [u64], rest: &mut [u64], x: Signed, y: Signed) -> (usize, bool) {
    let differ = x.is_negative != y.is_negative;
    let digits = divide(result, rest, x.limbs, y.limbs, [true, differ]);
    if !differ || natural::trimmed(&rest[..y.limbs.len()]).is_empty() {
        return (digits, differ);
    }
    result[digits] = 0;
    natural::increase(&mut result[..=digits], 1);
    (digits + 1, true)
}

/// That leaves the rest of the divisor.
#[inline(always)]
pub fn remainder(result: &mut [u64], scratch: &mut [u64], x: Signed, y: Signed) -> (usize, bool) {
    let width = y.limbs.len();
    let (rest, quotient) = scratch.split_at_mut(x.limbs.len().max(width) + 1);
    divide(quotient, rest, x.limbs, y.limbs, [false, true]);
    let rest = &rest[..width];
    match x.is_negative != y.is_negative && !natural::trimmed(rest).is_empty() {
        true => natural::sub(&mut result[..width], y.limbs, rest),
        false => natural::copy(&mut result[..width], rest),
    }
    (width, y.is_negative)
}
