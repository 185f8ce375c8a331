//! The checker's own interval arithmetic.

use crate::ssa::{BinOp, Cond};

/// The words from `min` to `max`. It is empty only where the code cannot be reached.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Interval {
    pub min: i64,
    pub max: i64,
}

impl Interval {
    pub const ANY: Self = Self {
        min: i64::MIN,
        max: i64::MAX,
    };

    pub fn meet(self, other: Self) -> Self {
        Self {
            min: self.min.max(other.min),
            max: self.max.min(other.max),
        }
    }

    pub fn join(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
        }
    }

    /// The results of a sum, a difference or a product, if it never wraps.
    #[inline]
    pub fn exact(op: BinOp, a: Self, b: Self) -> Option<Self> {
        let (min, max) = match op {
            BinOp::Add => (a.min.checked_add(b.min)?, a.max.checked_add(b.max)?),
            BinOp::Sub => (a.min.checked_sub(b.max)?, a.max.checked_sub(b.min)?),
            BinOp::Mul => {
                let (p, q) = (a.min.checked_mul(b.min)?, a.min.checked_mul(b.max)?);
                let (r, s) = (a.max.checked_mul(b.min)?, a.max.checked_mul(b.max)?);
                (p.min(q).min(r).min(s), p.max(q).max(r).max(s))
            }
            _ => return None,
        };
        Some(Self { min, max })
    }

    /// What is left of it where it compares so with `number`.
    pub fn where_it_is(self, cond: Cond, number: i64) -> Self {
        let Self { min, max } = self;
        self.meet(match cond {
            Cond::Eq => Self {
                min: number,
                max: number,
            },
            Cond::Ne if number == min => Self {
                min: min.saturating_add(1),
                max,
            },
            Cond::Ne if number == max => Self {
                min,
                max: max.saturating_sub(1),
            },
            Cond::Lt => Self {
                min,
                max: number.saturating_sub(1),
            },
            Cond::Ge => Self { min: number, max },
            Cond::Below if number >= 0 => Self {
                min: 0,
                max: number - 1,
            },
            _ => self,
        })
    }
}
