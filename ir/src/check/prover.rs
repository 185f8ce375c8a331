//! Proves linear inequalities from [`Facts`].
//!
//! Nearly every goal is one fact, or follows from intervals. For the rest, a search replaces the
//! latest value in a sum by something that makes the sum no greater, until intervals settle it.

use std::cell::Cell;

use super::facts::Facts;
use super::interval::Interval;
use super::sum::{Offset, Sum, Unknown};
use crate::ssa::{BinOp, Inst, Value};

/// A chain of reasoning may use this many facts, besides definitions and intervals.
const MAX_FACTS: u32 = 3;
/// Only so many of the latest facts about a value are tried: a later guard is nearly always the
/// stronger.
const MAX_RECENT: usize = 64;
/// A search gives up after this many sums, and at this depth.
const MAX_STEPS: u32 = 4000;
const MAX_DEPTH: u32 = 64;

impl Facts<'_> {
    /// Whether `low ≤ high` is certain.
    #[inline(always)]
    pub fn at_most(&self, low: Offset, high: Offset) -> bool {
        let end = |side: Offset, pick: fn(Interval) -> i64| {
            side.constant
                + side
                    .base
                    .map_or(0, |base| i128::from(pick(self.interval_of(base))))
        };
        self.distance(low, high)
            .is_some_and(|distance| distance >= 0)
            || end(low, |it| it.max) <= end(high, |it| it.min)
            || self.follows(low, high)
    }

    #[cold]
    fn follows(&self, low: Offset, high: Offset) -> bool {
        Sum::difference(low, high).is_some_and(|sum| self.is_not_negative(sum))
    }

    /// The least that `high - low` can be, by the latest fact about just those two.
    #[inline]
    pub fn distance(&self, low: Offset, high: Offset) -> Option<i128> {
        let pair = (low.base?, high.base?);
        let ((Unknown::Value(value), _) | (_, Unknown::Value(value))) = pair else {
            return None;
        };
        let fact = self
            .about(value)
            .find(|fact| (fact.low, fact.high) == pair)?;
        Some(fact.gap + high.constant - low.constant)
    }

    /// Whether `sum ≥ 0` is certain.
    #[cold]
    pub fn is_not_negative(&self, sum: Sum) -> bool {
        let search = ProofSearch {
            facts: self,
            steps: Cell::new(0),
        };
        self.is_unreachable
            || (0..=MAX_FACTS).any(|facts| search.prove(Some(sum), facts, 0).is_some())
    }
}

/// What a search gives when it succeeds.
struct Proof;

struct ProofSearch<'a> {
    facts: &'a Facts<'a>,
    /// How many sums it has looked at.
    steps: Cell<u32>,
}

impl ProofSearch<'_> {
    /// The end of the interval of `unknown` that makes `factor` times it least.
    fn worst(&self, unknown: Unknown, factor: i64) -> i64 {
        let Interval { min, max } = self.facts.interval_of(unknown);
        if factor > 0 { min } else { max }
    }

    /// Searches for a proof that `sum` is not negative.
    fn prove(&self, sum: Option<Sum>, facts_left: u32, depth: u32) -> Option<Proof> {
        self.steps.set(self.steps.get() + 1);
        let sum = sum.filter(|_| self.steps.get() <= MAX_STEPS && depth <= MAX_DEPTH)?;
        let least = sum
            .terms()
            .iter()
            .try_fold(sum.constant, |total, &(unknown, factor)| {
                total.checked_add(i128::from(factor) * i128::from(self.worst(unknown, factor)))
            });
        if least.is_some_and(|least| least >= 0) {
            return Some(Proof);
        }
        let latest = sum
            .terms()
            .iter()
            .max_by_key(|term| self.facts.order(term.0));
        let Some(&(unknown @ Unknown::Value(value), factor)) = latest else {
            return None;
        };
        let rest = sum.plus(-factor, Offset::of(unknown))?;

        let facts = self.facts;
        let by_definition = self
            .unfold(rest, factor, value)
            .into_iter()
            .flatten()
            .map(|sum| (Some(sum), facts_left));
        let by_interval = (
            rest.plus(factor, Offset::constant(self.worst(unknown, factor))),
            facts_left,
        );
        let recent = facts
            .about(value)
            .take(if facts_left > 0 { MAX_RECENT } else { 0 });
        let by_facts = recent
            .filter(|fact| (fact.high == unknown) == (factor > 0))
            .map(|fact| {
                let (other, constant) = if factor > 0 {
                    (fact.low, fact.gap)
                } else {
                    (fact.high, -fact.gap)
                };
                (
                    rest.plus(
                        factor,
                        Offset {
                            base: Some(other),
                            constant,
                        },
                    ),
                    facts_left - 1,
                )
            });
        let mut ways = by_definition.chain([by_interval]).chain(by_facts);
        ways.find_map(|(sum, facts_left)| self.prove(sum, facts_left, depth + 1))
    }

    /// Sums that are negative if `rest + factor · value` is, in terms of the operands of `value`.
    fn unfold(&self, rest: Sum, factor: i64, value: Value) -> [Option<Sum>; 2] {
        let facts = self.facts;
        let with = |operand: Value| rest.plus(factor, facts.offset(operand));
        let exact = |op, a, b| {
            Interval::exact(op, facts.interval(a), facts.interval(b))?;
            match op {
                BinOp::Add => with(a)?.plus(factor, facts.offset(b)),
                BinOp::Sub => with(a)?.plus(-factor, facts.offset(b)),
                _ => rest.plus(
                    factor.checked_mul(facts.function.constant(b)?)?,
                    facts.offset(a),
                ),
            }
        };
        let quotient = || {
            let (dividend, divisor) = facts.as_quotient(value)?;
            rest.times(divisor)?.plus(factor, facts.offset(dividend))
        };
        // Of minima, scans and quotients this uses only that they are at most something.
        match facts.function[value] {
            Inst::Binary(op @ (BinOp::Add | BinOp::Sub | BinOp::Mul), a, b) => {
                [exact(op, a, b), None]
            }
            _ if factor > 0 => [None, None],
            Inst::Select(_, a, b) if facts.is_minimum(value) => [with(a), with(b)],
            Inst::Scan { limit, .. } => [with(limit), None],
            _ => [quotient(), None],
        }
    }
}
