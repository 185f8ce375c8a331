//! Products and quotients of two words. Where the processor has no instruction for one, it is made from halves of
//! words, in line: the compiler's own routines are calls, and do a general 128-bit operation.

const HALF: u32 = 32;
const LOW_HALF: u64 = u32::MAX as u64;

/// Whether a product costs less if a factor is known to have 32 bits.
pub const MULTIPLIES_HALVES: bool = cfg!(not(target_pointer_width = "64"));

/// The low and the high word of `x * y + first + second`, which always fits.
#[inline(always)]
pub const fn mul_add(x: u64, y: u64, first: u64, second: u64) -> (u64, u64) {
    if MULTIPLIES_HALVES {
        return mul_add_by_halves(x, y, first, second);
    }
    let sum = x as u128 * y as u128 + first as u128 + second as u128;
    (sum as u64, (sum >> 64) as u64)
}

/// `second` comes in last, since in a loop it is the carry from the round before.
#[inline(always)]
const fn mul_add_by_halves(x: u64, y: u64, first: u64, second: u64) -> (u64, u64) {
    let [x0, x1, y0, y1] = [x & LOW_HALF, x >> HALF, y & LOW_HALF, y >> HALF];
    let bottom = x0 * y0 + (first & LOW_HALF);
    let across = x1 * y0 + (bottom >> HALF) + (first >> HALF);
    let middle = x0 * y1 + (across & LOW_HALF);
    let (low, carries) = (middle << HALF | bottom & LOW_HALF).overflowing_add(second);
    (
        low,
        x1 * y1 + (across >> HALF) + (middle >> HALF) + carries as u64,
    )
}

/// The whole product.
#[inline(always)]
pub const fn product(x: u64, y: u64) -> u128 {
    let (low, high) = mul_add(x, y, 0, 0);
    (high as u128) << 64 | low as u128
}

/// The upper of two words, once both are shifted left by less than 64 bits.
#[inline(always)]
pub const fn shifted(upper: u64, lower: u64, shift: u32) -> u64 {
    match MULTIPLIES_HALVES {
        true => upper << (shift % 64) | lower >> 1 >> (63 - shift % 64),
        false => (((upper as u128) << 64 | lower as u128) << (shift % 64) >> 64) as u64,
    }
}

/// The quotient and the remainder of two words by one that is above the upper.
#[inline(always)]
pub const fn divide(upper: u64, lower: u64, divisor: u64) -> (u64, u64) {
    if divisor <= LOW_HALF {
        let first = upper << HALF | lower >> HALF;
        let second = (first % divisor) << HALF | lower & LOW_HALF;
        return (
            ((first / divisor) << HALF) | (second / divisor),
            second % divisor,
        );
    }
    let shift = divisor.leading_zeros();
    let (upper, lower, divisor) = (
        shifted(upper, lower, shift),
        lower << shift,
        divisor << shift,
    );
    let (high, rest) = divide_three_halves(upper, lower >> HALF, divisor);
    let (low, rest) = divide_three_halves(rest, lower & LOW_HALF, divisor);
    (high << HALF | low, rest >> shift)
}

/// One digit of Knuth's algorithm D. `divisor` has its top bit set, so the guess is at most 2 too large.
#[inline(always)]
const fn divide_three_halves(upper: u64, last: u64, divisor: u64) -> (u64, u64) {
    let guess = upper / (divisor >> HALF);
    let left = (upper - guess * (divisor >> HALF)) << HALF | last;
    let owed = guess * (divisor & LOW_HALF);
    let excess = (owed > left) as u64 * (1 + (owed.wrapping_sub(left) > divisor) as u64);
    (
        guess - excess,
        left.wrapping_sub(owed)
            .wrapping_add(excess.wrapping_mul(divisor)),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Halves that carry, and that mislead a guess.
    fn word(random: &mut fastrand::Rng) -> u64 {
        let mut half = || {
            let any = random.u64(..=LOW_HALF);
            random
                .choice([
                    0,
                    1,
                    1 << 31,
                    (1 << 31) + 1,
                    LOW_HALF - 1,
                    LOW_HALF,
                    any,
                    any,
                ])
                .unwrap()
        };
        let whole = half() << HALF | half();
        if random.bool() {
            whole
        } else {
            whole >> random.u32(..64)
        }
    }

    #[test]
    fn halves_give_what_128_bits_do() {
        let random = &mut fastrand::Rng::with_seed(1);
        for _ in 0..500_000 {
            let [x, y, first, second] = [(); 4].map(|()| word(random));
            let sum = u128::from(x) * u128::from(y) + u128::from(first) + u128::from(second);
            assert_eq!(
                mul_add_by_halves(x, y, first, second),
                (sum as u64, (sum >> 64) as u64)
            );

            let divisor = u128::from(y.max(1));
            let near_multiple = u128::from(x) * divisor + u128::from(first) % divisor;
            let just_below = (divisor - 1) << 64 | u128::from(second);
            for dividend in [near_multiple, just_below, sum % (divisor << 64)] {
                assert_eq!(
                    divide((dividend >> 64) as u64, dividend as u64, divisor as u64),
                    ((dividend / divisor) as u64, (dividend % divisor) as u64),
                    "{dividend:#x} / {divisor:#x}"
                );
            }
        }
    }
}
