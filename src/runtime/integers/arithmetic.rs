//! The routines on signed integers, and what each demands of memory and time.

use std::cmp::Ordering;

use dashu_int::UBig;

use esojit_ir::code::Arithmetic;
use esojit_ir::integer::{Int, Routine, Sample};
use esojit_ir::ssa::BinOp;

use super::foreign;
use super::heap::{Heap, Signed, footprint};
use super::natural::{self, LONG};
use super::signed::{add_product, quotient, remainder, sum};

/// The memory that an operation takes besides its result, in sizes of that result: for one that is
/// linear, for a product or quotient of two long numbers, and for a change of base. Each is a
/// little above the peak that it was measured at.
const LINEAR_SCRATCH: usize = 2;
const PRODUCT_SCRATCH: usize = 6;
const CONVERSION_SCRATCH: usize = 9;
/// About how many passes over its limbs a long product or a change of base is worth, at most.
const LONG_PASSES: usize = 512;
/// A product of a word and at least this many limbs is [deferred](Heap::defer_product).
const MIN_DEFERRED: usize = 24;

/// What an operation will take.
#[derive(Clone, Copy)]
pub struct Demand {
    /// The bytes of its result, and of what it needs besides.
    pub bytes: usize,
    pub scratch: usize,
    /// About how many limbs it goes over.
    pub work: usize,
}

impl Demand {
    /// No less than that of any operation on operands of at most `SHORT` limbs, but a change of
    /// base.
    const OF_SHORT: Self = Self {
        bytes: footprint(2 * Self::SHORT + 1),
        scratch: 4 * footprint(2 * Self::SHORT),
        work: Self::SHORT,
    };
    const SHORT: usize = 16;

    /// That of a change of base.
    pub fn of_conversion(limbs: usize) -> Self {
        let bytes = footprint(limbs);
        Self {
            bytes,
            scratch: CONVERSION_SCRATCH * bytes,
            work: limbs.saturating_mul(limbs.min(8 * LONG_PASSES)),
        }
    }
}

/// The result, if the operation wraps or the result fits. `y` is no zero divisor.
#[inline]
pub fn on_words(arithmetic: Arithmetic, x: i64, y: i64) -> Option<i64> {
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

/// The result, where neither it nor an operand is big and that is quick to find.
#[inline(always)]
pub fn on_doubles(routine: Routine, [x, y, z]: [Int; 3]) -> Option<Int> {
    let (a, b) = (x.as_double()?, y.as_double()?);
    let product = || Some(i128::from(x.as_word()?) * i128::from(y.as_word()?));
    Int::double(match routine {
        Routine::Add => a.checked_add(b)?,
        Routine::Sub => a.checked_sub(b)?,
        Routine::Mul => product()?,
        Routine::Div => on_words(Arithmetic::ExactDiv, x.as_word()?, y.as_word()?)?.into(),
        Routine::Rem => on_words(Arithmetic::ExactRem, x.as_word()?, y.as_word()?)?.into(),
        Routine::AtLeast => (a >= b).into(),
        Routine::AddProduct => z.as_double()?.checked_add(product()?)?,
        Routine::SubProduct => z.as_double()?.checked_sub(product()?)?,
        Routine::Spell | Routine::Read | Routine::Parse => return None,
    })
}

impl Heap {
    #[inline(always)]
    pub fn demand(&self, routine: Routine, [x, y, z]: [Int; 3]) -> Demand {
        let (x, y) = (self.length(x), self.length(y));
        if x.max(y).max(self.length(z)) <= Demand::SHORT && routine != Routine::Spell {
            return Demand::OF_SHORT;
        }
        let (limbs, passes) = match routine {
            Routine::Spell => return Demand::of_conversion(x),
            Routine::Read | Routine::Parse => unreachable!("they take no integers"),
            Routine::Add | Routine::Sub | Routine::AtLeast => (x.max(y) + 1, 1),
            Routine::Mul => (x + y, x.min(y)),
            Routine::AddProduct | Routine::SubProduct => (self.length(z).max(x + y) + 1, x.min(y)),
            Routine::Div | Routine::Rem => (x.max(y) + 1, y.min(x.saturating_sub(y) + 1)),
        };
        let bytes = footprint(limbs);
        let scratch = if passes >= LONG {
            PRODUCT_SCRATCH
        } else {
            LINEAR_SCRATCH
        };
        Demand {
            bytes,
            scratch: scratch * bytes,
            work: limbs.saturating_mul(passes.min(LONG_PASSES)),
        }
    }

    /// Any routine of arithmetic. A divisor is not zero.
    #[inline(always)]
    pub fn apply(&mut self, routine: Routine, [x, y, z]: [Int; 3]) -> Int {
        if routine == Routine::Mul {
            let (long, short) = if x.high == Int::BIG { (x, y) } else { (y, x) };
            if let Some(factor) = short.as_word().filter(|&it| it != 0)
                && self.length(long) >= MIN_DEFERRED
            {
                return self.defer_product(long, factor);
            }
        }
        self.force(x);
        self.force(y);
        self.force(z);
        match routine {
            Routine::Add | Routine::Sub => self.sum(x, y, routine == Routine::Sub),
            Routine::Mul => self.add_product(Int::word(0), x, y, false),
            Routine::AddProduct | Routine::SubProduct => {
                self.add_product(z, x, y, routine == Routine::SubProduct)
            }
            Routine::Div | Routine::Rem => self.divide(x, y, routine == Routine::Rem),
            Routine::AtLeast => Int::word(self.compare(x, y).is_ge().into()),
            Routine::Spell | Routine::Read | Routine::Parse => {
                unreachable!("that is no arithmetic")
            }
        }
    }

    #[inline(always)]
    fn compare(&self, x: Int, y: Int) -> Ordering {
        let [first, second] = &mut [[0; 2]; 2];
        let (x, y) = (self.view(x, first), self.view(y, second));
        match (x.is_negative, y.is_negative) {
            (false, false) => natural::compare(x.limbs, y.limbs),
            (true, true) => natural::compare(y.limbs, x.limbs),
            (first, second) => second.cmp(&first),
        }
    }

    #[inline(always)]
    fn sum(&mut self, x: Int, y: Int, subtracts: bool) -> Int {
        let most = self.length(x).max(self.length(y)) + 1;
        self.make(
            [x, y],
            most,
            0,
            #[inline(always)]
            |result, _, [x, y]| {
                sum(
                    result,
                    x,
                    Signed {
                        is_negative: y.is_negative != subtracts,
                        ..y
                    },
                )
            },
        )
    }

    /// `z` plus or less `x` times `y`.
    #[inline(always)]
    fn add_product(&mut self, z: Int, x: Int, y: Int, subtracts: bool) -> Int {
        if x == Int::word(0) || y == Int::word(0) {
            return z;
        }
        let most = self.length(z).max(self.length(x) + self.length(y)) + 1;
        self.make(
            [z, x, y],
            most,
            0,
            #[inline(always)]
            |result, _, [z, x, y]| {
                add_product(
                    result,
                    z,
                    Signed {
                        is_negative: x.is_negative != subtracts,
                        ..x
                    },
                    y,
                )
            },
        )
    }

    #[inline(always)]
    fn divide(&mut self, x: Int, y: Int, is_remainder: bool) -> Int {
        if let Some(quick) = self.divide_by_ends(x, y, is_remainder) {
            return quick;
        }
        let (dividend, divisor) = (self.length(x), self.length(y));
        // Either length may be one too many.
        let digits = dividend.saturating_sub(divisor) + 3;
        let rest = dividend.max(divisor) + 1;
        match is_remainder {
            true => self.make(
                [x, y],
                divisor,
                digits + rest,
                #[inline(always)]
                |result, scratch, [x, y]| remainder(result, scratch, x, y),
            ),
            false => self.make(
                [x, y],
                digits,
                rest,
                #[inline(always)]
                |result, scratch, [x, y]| quotient(result, scratch, x, y),
            ),
        }
    }

    /// A short quotient that the leading limbs settle, or a remainder that is some of the last
    /// limb's bits.
    #[inline(always)]
    fn divide_by_ends(&self, x: Int, y: Int, is_remainder: bool) -> Option<Int> {
        let [first, second] = &mut [[0; 2]; 2];
        let dividend = self.view(x, first);
        if is_remainder {
            let divisor = y.as_word().filter(|&it| it > 0 && it.count_ones() == 1)?;
            let low = *dividend.limbs.first()? as i64;
            return Some(Int::word(
                if dividend.is_negative {
                    low.wrapping_neg()
                } else {
                    low
                } & (divisor - 1),
            ));
        }
        let divisor = self.view(y, second);
        let quotient = i128::from(natural::inexact_short_quotient(
            dividend.limbs,
            divisor.limbs,
        )?);
        Int::double(if dividend.is_negative == divisor.is_negative {
            quotient
        } else {
            !quotient
        })
    }

    /// Its low 64 bits, in two's complement.
    pub fn low_word(&mut self, value: Int) -> i64 {
        if value.high != Int::BIG {
            return value.low;
        }
        self.force(value);
        let spare = &mut [0; 2];
        let Signed { is_negative, limbs } = self.view(value, spare);
        if is_negative {
            limbs[0].wrapping_neg() as i64
        } else {
            limbs[0] as i64
        }
    }

    pub fn sample(&self, value: Int) -> Sample {
        let spare = &mut [0; 2];
        let view = (self.length(value) <= 2)
            .then(|| self.view(value, spare))
            .filter(|it| !it.is_negative);
        let unsigned = view.map(|it| {
            it.limbs
                .iter()
                .rfold(0, |upper, &limb| upper << 64 | u128::from(limb))
        });
        Sample {
            double: value.as_double(),
            unsigned,
        }
    }

    /// How many bits the magnitude of `value` has, and whether it is negative.
    pub fn measure(&mut self, value: Int) -> (u64, bool) {
        self.force(value);
        let spare = &mut [0; 2];
        let Signed { is_negative, limbs } = self.view(value, spare);
        let unused = limbs.last().map_or(0, |top| top.leading_zeros());
        (64 * limbs.len() as u64 - u64::from(unused), is_negative)
    }

    pub fn digits(&mut self, value: Int) -> String {
        if let Some(number) = value.as_double() {
            return itoa::Buffer::new().format(number).into();
        }
        self.force(value);
        let spare = &mut [0; 2];
        let Signed { is_negative, limbs } = self.view(value, spare);
        format!(
            "{}{}",
            if is_negative { "-" } else { "" },
            foreign::number(limbs)
        )
    }

    /// `digits` has nothing else.
    pub fn parse(&mut self, digits: &str, is_negative: bool) -> Int {
        let small = digits
            .parse()
            .map(|it: i128| if is_negative { -it } else { it });
        if let Some(small) = small.ok().and_then(Int::double) {
            return small;
        }
        let magnitude: UBig = digits.parse().expect("it is all digits");
        let length = foreign::length(&magnitude);
        self.make([], length, 0, |result, _, []| {
            foreign::store(&mut result[..length], &magnitude);
            (length, is_negative)
        })
    }
}
