//! Linear expressions over the integers. Nothing here wraps.

use crate::ssa::Value;

/// A word whose number is not known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unknown {
    /// What this slot holds. Fast code never changes a bound, so all loads of one are equal.
    Bound(u32),
    Value(Value),
}

/// At most one unknown, plus a constant.
#[derive(Clone, Copy)]
pub struct Offset {
    pub base: Option<Unknown>,
    pub constant: i128,
}

impl Offset {
    pub const fn constant(number: i64) -> Self {
        Self {
            base: None,
            constant: number as i128,
        }
    }

    pub const fn of(unknown: Unknown) -> Self {
        Self {
            base: Some(unknown),
            constant: 0,
        }
    }

    pub const fn plus(self, number: i64) -> Self {
        Self {
            constant: self.constant + number as i128,
            ..self
        }
    }
}

/// No proof about an index needs more terms.
const MAX_TERMS: usize = 8;

/// Unknowns times coefficients, plus a constant. An operation gives nothing if the result is too
/// large.
#[derive(Clone, Copy)]
pub struct Sum {
    terms: [(Unknown, i64); MAX_TERMS],
    count: usize,
    pub constant: i128,
}

impl Sum {
    /// `high - low`.
    pub fn difference(low: Offset, high: Offset) -> Option<Self> {
        let zero = Self {
            terms: [(Unknown::Bound(0), 0); MAX_TERMS],
            count: 0,
            constant: 0,
        };
        zero.plus(1, high)?.plus(-1, low)
    }

    pub fn terms(&self) -> &[(Unknown, i64)] {
        &self.terms[..self.count]
    }

    /// `self + factor · term`.
    pub fn plus(mut self, factor: i64, term: Offset) -> Option<Self> {
        self.constant = self
            .constant
            .checked_add(term.constant.checked_mul(factor.into())?)?;
        let Some(unknown) = term.base else {
            return Some(self);
        };
        let at = self
            .terms()
            .iter()
            .position(|term| term.0 == unknown)
            .unwrap_or(self.count);
        if at == self.count {
            *self.terms.get_mut(at)? = (unknown, 0);
            self.count += 1;
        }
        self.terms[at].1 = self.terms[at]
            .1
            .checked_add(factor)
            .filter(|&sum| sum != i64::MIN)?;
        if self.terms[at].1 == 0 {
            self.count -= 1;
            self.terms[at] = self.terms[self.count];
        }
        Some(self)
    }

    pub fn times(mut self, factor: i64) -> Option<Self> {
        self.constant = self.constant.checked_mul(factor.into())?;
        for term in &mut self.terms[..self.count] {
            term.1 = term
                .1
                .checked_mul(factor)
                .filter(|&product| product != i64::MIN)?;
        }
        Some(self)
    }
}
