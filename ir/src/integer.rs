//! Integers past one word: how two words hold one, and what a run has seen of an operation on them.

use std::fmt;
use std::str::FromStr;

use crate::text::named_enum;

/// An unbounded integer, as two words.
///
/// It is `low + high · 2^64` with both signed, so `high` is zero just if it fits a word. One too
/// large for that is *big*: `high` is [`Int::BIG`], and `low` is a handle into the runtime's heap.
/// Each integer has only the smallest form that holds it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Int {
    /// The low word.
    pub low: i64,
    /// The high word.
    pub high: i64,
}

impl Int {
    /// The high word of what a [`Routine`] gives when it refuses to work.
    pub const REFUSED: i64 = i64::MIN;
    /// The high word of a big integer.
    pub const BIG: i64 = i64::MIN + 1;
    /// The least and the greatest top half, in two's complement, of an integer that is not big.
    pub const TOP_HALVES: [i64; 2] = [i64::MIN + 2, i64::MAX - 1];

    /// One that fits a word.
    #[inline]
    pub const fn word(low: i64) -> Self {
        Self { low, high: 0 }
    }

    /// `number`, unless it is big.
    #[inline]
    pub const fn double(number: i128) -> Option<Self> {
        let low = number as i64;
        let top = (number >> 64) as i64;
        if top < Self::TOP_HALVES[0] || top > Self::TOP_HALVES[1] {
            return None;
        }
        Some(Self {
            low,
            high: top - (low >> 63),
        })
    }

    /// Its value, if that fits a word.
    #[inline]
    pub const fn as_word(self) -> Option<i64> {
        if self.high == 0 { Some(self.low) } else { None }
    }

    /// Its value, unless it is big.
    #[inline]
    pub const fn as_double(self) -> Option<i128> {
        if self.high > Self::BIG {
            Some(((self.high as i128) << 64) + self.low as i128)
        } else {
            None
        }
    }

    /// Which form it has.
    #[inline]
    pub const fn size(self) -> Size {
        match self.high {
            0 => Size::Word,
            ..=Self::BIG => Size::Big,
            _ => Size::Double,
        }
    }
}

named_enum! {
    /// The forms of an [`Int`], the smallest first.
    Size {
        /// It fits a word.
        Word = "word",
        /// It fits two, nearly to their limit.
        Double = "double",
        /// It lies in the heap.
        Big = "big",
    }
}

named_enum! {
    /// Arithmetic on unbounded integers, which the runtime does for fast code and for the careful
    /// evaluator. The operands are x, y and z.
    Routine {
        /// x + y.
        Add = "add",
        /// x - y.
        Sub = "sub",
        /// x · y.
        Mul = "mul",
        /// x / y, rounded down. y is not zero.
        Div = "div",
        /// The remainder of that.
        Rem = "rem",
        /// 1 if x ≥ y, else 0.
        AtLeast = "ge",
        /// z + x · y.
        AddProduct = "add-product",
        /// z - x · y.
        SubProduct = "sub-product",
        /// An output record that stands for x in decimal.
        Spell = "spell",
        /// No arithmetic: the [`Reading`](crate::code::Reading) whose number is the high word of x, at the index
        /// in the input buffer that is its low word. It takes nothing. The result's high word is how many bytes
        /// to take, or -1 if the reading prompts, or reaches the end of the buffer while more may come.
        /// An integer whose size is past a word gives the least word.
        Read = "read",
        /// The integer, of any size, that such a reading has found between the two indices that are x's words.
        Parse = "parse",
    }
}

impl Routine {
    /// How many operands it takes.
    #[inline]
    pub const fn arity(self) -> usize {
        match self {
            Self::Spell | Self::Read | Self::Parse => 1,
            Self::AddProduct | Self::SubProduct => 3,
            _ => 2,
        }
    }

    /// Whether it is a quotient or a remainder.
    #[inline]
    pub const fn divides(self) -> bool {
        matches!(self, Self::Div | Self::Rem)
    }
}

/// An integer that a run has met, as far as machine words can tell of it.
#[derive(Clone, Copy)]
pub struct Sample {
    /// Its value, unless it is big.
    pub double: Option<i128>,
    /// Its value, if it lies from 0 to below 2^128.
    pub unsigned: Option<u128>,
}

/// What has been true of every run of one step. Code may assume any of it, behind guards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Habits(u8);

impl Habits {
    /// Nothing.
    pub const NONE: Self = Self(0);
    /// The operands and the result fit a word.
    pub const WORDS: Self = Self(1);
    /// The result fits a word.
    pub const WORD_RESULT: Self = Self(2);
    /// The result is not big.
    pub const DOUBLE_RESULT: Self = Self(4);
    /// Nothing is big, a product is below 2^126 in size, and a divisor lies from 1 to below 2^64.
    pub const SIGNED: Self = Self(8);
    /// All lies from 0 to below 2^128, and factors and divisors below 2^64.
    pub const UNSIGNED: Self = Self(16);
    /// A quotient is below 2^64 in size.
    pub const SHORT: Self = Self(32);
    /// The operands lie from 0 to below 2^64.
    pub const HALVES: Self = Self(64);
    const NAMES: [&str; 7] = [
        "words", "word", "double", "signed", "unsigned", "short", "halves",
    ];

    /// Those of a step that has given `result`.
    pub fn of_result(result: Sample) -> Self {
        let is_word = result.double.is_some_and(|it| i64::try_from(it).is_ok());
        Self::WORD_RESULT.when(is_word) | Self::DOUBLE_RESULT.when(result.double.is_some())
    }

    /// Those of one run of `routine`.
    pub fn of(routine: Routine, x: Sample, y: Sample, result: Sample) -> Self {
        let all = [x, y, result];
        let is_half = |it: Sample| it.unsigned.is_some_and(|it| it >> 64 == 0);
        let mut is_signed = all.iter().all(|it| it.double.is_some());
        let mut is_unsigned = all.iter().all(|it| it.unsigned.is_some());
        let mut is_short = false;
        if routine == Routine::Mul {
            is_signed &= result
                .double
                .is_some_and(|it| it.unsigned_abs() >> 126 == 0);
            is_unsigned &= is_half(x) && is_half(y);
        } else if routine.divides() {
            is_signed &= is_half(y);
            is_unsigned &= is_half(y);
            let magnitude = x.unsigned.or(x.double.map(|negative| !negative as u128));
            is_short = magnitude.zip(y.unsigned).is_some_and(|(x, y)| x >> 64 < y);
        }
        // Code for words leaves the least of them alone, since its quotient by -1 is none.
        let is_least = routine.divides() && x.double == Some(i64::MIN.into());
        let are_words = !is_least
            && all
                .iter()
                .all(|&it| Self::of_result(it).has(Self::WORD_RESULT));
        Self::of_result(result)
            | Self::WORDS.when(are_words)
            | Self::SIGNED.when(is_signed)
            | Self::UNSIGNED.when(is_unsigned)
            | Self::SHORT.when(is_short)
            | Self::HALVES.when(is_half(x) && is_half(y))
    }

    const fn when(self, holds: bool) -> Self {
        if holds { self } else { Self::NONE }
    }

    /// Whether it includes `other`.
    pub const fn has(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// Those of both.
    #[must_use]
    pub const fn common(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// The largest form of the result.
    #[inline]
    pub const fn size(self) -> Size {
        match (self.has(Self::WORD_RESULT), self.has(Self::DOUBLE_RESULT)) {
            (true, _) => Size::Word,
            (_, true) => Size::Double,
            _ => Size::Big,
        }
    }
}

impl std::ops::BitOr for Habits {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl fmt::Display for Habits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = Self::NAMES
            .iter()
            .zip(0..)
            .filter(|(_, bit)| self.0 >> bit & 1 != 0)
            .map(|it| *it.0)
            .collect();
        if names.is_empty() {
            f.write_str("any")
        } else {
            f.write_str(&names.join("+"))
        }
    }
}

impl FromStr for Habits {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let mut names = text.split('+').filter(|&name| name != "any");
        names.try_fold(Self::NONE, |all, name| {
            let bit = Self::NAMES
                .iter()
                .position(|&known| known == name)
                .ok_or(())?;
            Ok(all | Self(1 << bit))
        })
    }
}
