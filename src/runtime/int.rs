//! Unbounded integers: a word while it fits, and dashu's when it does not.

use std::fmt;

use dashu_int::ops::DivRem;
use dashu_int::{IBig, Sign};
use esojit_ir::code::Arithmetic;
use esojit_ir::ssa::BinOp;

use super::{Runtime, Stop};

/// An operation on more bytes than this may take long enough to need the output flushed first.
const SLOW_BYTES: usize = 1 << 13;
/// The memory that an operation takes besides its result, operands included, in sizes of that
/// result: for one that is linear, for a product or quotient of two long numbers, and for a change
/// of base. Each is a little above the peak that dashu was measured at.
const LINEAR_SCRATCH: usize = 2;
const PRODUCT_SCRATCH: usize = 4;
pub(super) const CONVERSION_SCRATCH: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Int {
    Small(i64),
    /// Never one that fits in a word.
    Big(IBig),
}

impl From<IBig> for Int {
    #[inline]
    fn from(big: IBig) -> Self {
        i64::try_from(&big).map_or(Self::Big(big), Self::Small)
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Small(word) => word.fmt(f),
            Self::Big(big) => big.fmt(f),
        }
    }
}

/// About how many bytes a big integer takes in a list, with its entry in the side table.
pub(super) fn footprint(big: &IBig) -> usize {
    size_of_val(big.as_sign_words().1) * 9 / 8 + 64
}

impl Int {
    /// Its low 64 bits, in two's complement.
    #[inline]
    pub fn word(&self) -> i64 {
        match self {
            Self::Small(word) => *word,
            Self::Big(big) => u64::try_from(big & IBig::from(u64::MAX)).unwrap_or_default() as i64,
        }
    }

    pub const fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0))
    }

    /// Its size in bytes if it is big, and else 0.
    #[inline]
    pub fn bulk(&self) -> usize {
        match self {
            Self::Small(_) => 0,
            Self::Big(big) => footprint(big),
        }
    }

    fn into_big(self) -> IBig {
        match self {
            Self::Small(word) => word.into(),
            Self::Big(big) => big,
        }
    }
}

/// The result, if the operation wraps or the result fits. `y` is no zero divisor.
#[inline]
fn on_words(arithmetic: Arithmetic, x: i64, y: i64) -> Option<i64> {
    match arithmetic {
        Arithmetic::Add => Some(x.wrapping_add(y)),
        Arithmetic::Sub => Some(x.wrapping_sub(y)),
        Arithmetic::Mul => Some(x.wrapping_mul(y)),
        Arithmetic::Equal => Some((x == y).into()),
        Arithmetic::Less => Some((x < y).into()),
        Arithmetic::AtLeast => Some((x >= y).into()),
        Arithmetic::ExactAdd => x.checked_add(y),
        Arithmetic::ExactSub => x.checked_sub(y),
        Arithmetic::ExactMul => x.checked_mul(y),
        Arithmetic::ExactDiv => BinOp::Div.apply(x, y).filter(|_| (x, y) != (i64::MIN, -1)),
        Arithmetic::ExactRem => BinOp::Rem.apply(x, y),
    }
}

impl Runtime<'_> {
    /// `x` and `y` combined. They are consumed, so a big one is updated in place. `y` is no zero
    /// divisor.
    #[inline]
    pub fn apply(&mut self, arithmetic: Arithmetic, x: Int, y: Int) -> Result<Int, Stop> {
        if let (&Int::Small(x), &Int::Small(y)) = (&x, &y)
            && let Some(result) = on_words(arithmetic, x, y)
        {
            return Ok(Int::Small(result));
        }
        self.apply_big(arithmetic, x, y)
    }

    fn apply_big(&mut self, arithmetic: Arithmetic, x: Int, y: Int) -> Result<Int, Stop> {
        let (both, larger) = (x.bulk() + y.bulk(), x.bulk().max(y.bulk()));
        let is_product = matches!(
            arithmetic,
            Arithmetic::ExactMul | Arithmetic::ExactDiv | Arithmetic::ExactRem
        );
        let scratch = if is_product && both - larger > SLOW_BYTES {
            PRODUCT_SCRATCH
        } else {
            LINEAR_SCRATCH
        };
        self.before_big_work(
            if arithmetic == Arithmetic::ExactMul {
                both
            } else {
                larger
            },
            scratch,
        )?;
        let x = x.into_big();
        let y = y.into_big();
        Ok(match arithmetic {
            Arithmetic::ExactAdd => (x + y).into(),
            Arithmetic::ExactSub => (x - y).into(),
            Arithmetic::ExactMul => (x * y).into(),
            Arithmetic::ExactDiv => {
                let sign = y.sign();
                let (quotient, remainder) = x.div_rem(y);
                (if rounds_down(&remainder, sign) {
                    quotient - IBig::ONE
                } else {
                    quotient
                })
                .into()
            }
            Arithmetic::ExactRem => {
                let remainder = x % &y;
                (if rounds_down(&remainder, y.sign()) {
                    remainder + y
                } else {
                    remainder
                })
                .into()
            }
            Arithmetic::Equal => Int::Small((x == y).into()),
            Arithmetic::Less => Int::Small((x < y).into()),
            Arithmetic::AtLeast => Int::Small((x >= y).into()),
            Arithmetic::Add | Arithmetic::Sub | Arithmetic::Mul => Int::Small(
                on_words(arithmetic, Int::from(x).word(), Int::from(y).word()).unwrap_or_default(),
            ),
        })
    }

    /// A copy of `value`.
    #[inline]
    pub fn duplicate(&mut self, value: &Int) -> Result<Int, Stop> {
        if let Int::Big(big) = value {
            self.admit_integer(footprint(big), footprint(big))?;
        }
        Ok(value.clone())
    }

    /// `value` in decimal, if the limits allow.
    pub fn decimal(&mut self, value: &Int) -> Result<String, Stop> {
        if value.bulk() > 0 {
            self.before_big_work(value.bulk(), CONVERSION_SCRATCH)?;
        }
        Ok(value.to_string())
    }

    /// Checks the limits before making an integer of `bytes`, with `scratch` times as much besides.
    /// Nothing can interrupt that, so if it may take long, no output is left waiting for it.
    pub(super) fn before_big_work(&mut self, bytes: usize, scratch: usize) -> Result<(), Stop> {
        if bytes > SLOW_BYTES {
            self.flush()?;
            self.watch.check()?;
        }
        self.admit_integer(bytes, scratch * bytes)
    }
}

/// Whether a truncated division's remainder is against the divisor's sign.
fn rounds_down(remainder: &IBig, divisor: Sign) -> bool {
    !remainder.is_zero() && remainder.sign() != divisor
}
