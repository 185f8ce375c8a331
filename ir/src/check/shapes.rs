//! Recognises minima and quotients, by which loops that work in bulk bound their rounds.

use super::facts::Facts;
use crate::ssa::{BinOp, Cond, Inst, Value};

impl Facts<'_> {
    /// Whether `value` is a select of the lesser of its arms.
    pub fn is_minimum(&self, value: Value) -> bool {
        let Inst::Select(test, a, b) = self.function[value] else {
            return false;
        };
        let (left, right, if_less, otherwise) = match self.function[test] {
            Inst::Compare(Cond::Lt, left, right) => (left, right, a, b),
            Inst::Compare(Cond::Ge, left, right) => (left, right, b, a),
            _ => return false,
        };
        let [left, right, if_less, otherwise] =
            [left, right, if_less, otherwise].map(|it| self.offset(it));
        // How much further apart the arms are than the operands. At 1, the choice differs only
        // between equals.
        let excess = (if_less.constant - otherwise.constant) - (left.constant - right.constant);
        (left.base, right.base) == (if_less.base, otherwise.base) && matches!(excess, 0 | 1)
    }

    /// The dividend and the positive divisor, if `value` is their quotient rounded down.
    pub fn as_quotient(&self, value: Value) -> Option<(Value, i64)> {
        let Inst::Binary(op, a, b) = self.function[value] else {
            return None;
        };
        match (op, self.function.constant(b)) {
            (BinOp::Div, Some(divisor @ 1..)) => Some((a, divisor)),
            (BinOp::Sar, Some(by @ 0..63)) => Some((a, 1 << by)),
            (BinOp::Shr, _) => self
                .as_reciprocal(value)
                .filter(|&(dividend, _)| self.interval(dividend).min >= 0),
            (BinOp::Xor, _) => self
                .as_signed_reciprocal(a, b)
                .or_else(|| self.as_signed_reciprocal(b, a)),
            _ => None,
        }
    }

    /// `x` and `d`, if `value` is `⌊x · m / 2^k⌋` and that equals `⌊x / d⌋` for all x from 0 to
    /// 2^63.
    fn as_reciprocal(&self, value: Value) -> Option<(Value, i64)> {
        let Inst::Binary(BinOp::Shr, high, by) = self.function[value] else {
            return None;
        };
        let Inst::Binary(BinOp::MulHigh, x, multiplier) = self.function[high] else {
            return None;
        };
        let scale = 1_u128
            << (64
                + self
                    .function
                    .constant(by)
                    .filter(|by| (0..63).contains(by))?);
        let multiplier =
            u128::from(self.function.constant(multiplier).filter(|&it| it != 0)? as u64);
        let divisor = scale.div_ceil(multiplier);
        // x · m / 2^k exceeds x / d by x · excess / (d · 2^k), which must stay below 1 / d.
        let excess = multiplier * divisor - scale;
        (excess <= scale >> 63).then_some((x, divisor.try_into().ok()?))
    }

    /// The same for a dividend that is complemented before and after if it is negative.
    fn as_signed_reciprocal(&self, quotient: Value, sign: Value) -> Option<(Value, i64)> {
        let (magnitude, divisor) = self.as_reciprocal(quotient)?;
        let Inst::Binary(BinOp::Sar, x, by) = self.function[sign] else {
            return None;
        };
        let Inst::Binary(BinOp::Xor, a, b) = self.function[magnitude] else {
            return None;
        };
        (self.function.constant(by) == Some(63) && [(a, b), (b, a)].contains(&(x, sign)))
            .then_some((x, divisor))
    }
}
