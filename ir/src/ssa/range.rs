//! Intervals of words, and what arithmetic makes of them.

use super::{BinOp, Cond};

/// The words from `min` to `max`, both included. It is never empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    /// The least.
    pub min: i64,
    /// The greatest.
    pub max: i64,
}

impl Range {
    /// Every word.
    pub const ANY: Self = Self::new(i64::MIN, i64::MAX);
    /// 0 and 1.
    pub const BOOL: Self = Self::new(0, 1);

    /// From `min` to `max`.
    pub const fn new(min: i64, max: i64) -> Self {
        Self { min, max }
    }

    /// The signed numbers of so many bits.
    pub const fn signed(bits: u32) -> Self {
        Self::new(i64::MIN >> (64 - bits), i64::MAX >> (64 - bits))
    }

    /// Whether `number` lies in it.
    pub const fn contains(self, number: i64) -> bool {
        self.min <= number && number <= self.max
    }

    /// Whether all of `other` lies in it.
    pub const fn covers(self, other: Self) -> bool {
        self.min <= other.min && other.max <= self.max
    }

    /// The words in both, if there are any.
    pub fn intersect(self, other: Self) -> Option<Self> {
        let both = Self::new(self.min.max(other.min), self.max.min(other.max));
        (both.min <= both.max).then_some(both)
    }

    /// The smallest range that covers both.
    #[must_use]
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.min.min(other.min), self.max.max(other.max))
    }

    /// The results of a sum, difference or product, if none of them overflows.
    pub fn exact(op: BinOp, a: Self, b: Self) -> Option<Self> {
        match op {
            BinOp::Add => Some(Self::new(
                a.min.checked_add(b.min)?,
                a.max.checked_add(b.max)?,
            )),
            BinOp::Sub => Some(Self::new(
                a.min.checked_sub(b.max)?,
                a.max.checked_sub(b.min)?,
            )),
            BinOp::Mul => {
                let corner = |x: i64, y: i64| x.checked_mul(y).map(|it| Self::new(it, it));
                let low = corner(a.min, b.min)?.hull(corner(a.min, b.max)?);
                Some(low.hull(corner(a.max, b.min)?).hull(corner(a.max, b.max)?))
            }
            _ => None,
        }
    }

    /// The results of `op` with wrapping.
    pub fn wrapping(op: BinOp, a: Self, b: Self) -> Self {
        let single = (b.min == b.max).then_some(b.min);
        let monotone = |by: i64| Some(Self::new(op.apply(a.min, by)?, op.apply(a.max, by)?));
        match (op, single) {
            (BinOp::Add | BinOp::Sub | BinOp::Mul, _) => Self::exact(op, a, b),
            (BinOp::Div, Some(1..)) | (BinOp::Sar, Some(_)) => monotone(b.min),
            (BinOp::Shr, Some(by)) if a.min >= 0 => monotone(by),
            (BinOp::Shl, Some(by @ 0..=62)) => {
                Self::exact(BinOp::Mul, a, Self::new(1 << by, 1 << by))
            }
            (BinOp::Div, _) if a.min >= 0 && b.min >= 0 => Some(Self::new(0, a.max)),
            (BinOp::Rem, _) => Some(Self::new(b.min.min(-1) + 1, b.max.max(1) - 1)),
            (BinOp::And, _) => [a, b]
                .iter()
                .filter(|it| it.min >= 0)
                .map(|it| it.max)
                .min()
                .map(|it| Self::new(0, it)),
            (BinOp::Shr, Some(by @ 1..64)) => Some(Self::new(0, (u64::MAX >> by) as i64)),
            (BinOp::Or | BinOp::Xor, _) if Self::BOOL.covers(a.hull(b)) => Some(Self::BOOL),
            _ => None,
        }
        .unwrap_or(Self::ANY)
    }

    /// The outcome of a comparison, if it is the same for all of `a` and `b`.
    pub fn decide(cond: Cond, a: Self, b: Self) -> Option<bool> {
        match cond {
            Cond::Eq if a.intersect(b).is_none() => Some(false),
            Cond::Eq => (a.min == a.max && a == b).then_some(true),
            Cond::Lt if a.max < b.min => Some(true),
            Cond::Lt => (a.min >= b.max).then_some(false),
            Cond::Below if a.min >= 0 && b.min >= 0 => Self::decide(Cond::Lt, a, b),
            Cond::Below => None,
            Cond::Ne | Cond::Ge | Cond::NotBelow => {
                Self::decide(cond.negated(), a, b).map(|holds| !holds)
            }
        }
    }

    /// What is left of it where it compares so with `number`.
    pub fn satisfying(self, cond: Cond, number: i64) -> Option<Self> {
        self.intersect(match cond {
            Cond::Eq => Self::new(number, number),
            Cond::Ne if number == self.min => Self::new(number.checked_add(1)?, i64::MAX),
            Cond::Ne if number == self.max => Self::new(i64::MIN, number.checked_sub(1)?),
            Cond::Lt => Self::new(i64::MIN, number.checked_sub(1)?),
            Cond::Ge => Self::new(number, i64::MAX),
            Cond::Below if number > 0 => Self::new(0, number - 1),
            Cond::Ne | Cond::Below | Cond::NotBelow => Self::ANY,
        })
    }
}
