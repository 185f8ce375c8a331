//! What is known of each value at one point of a function: an interval, and distances to others.

use super::interval::Interval;
use super::sum::{Offset, Unknown};
use crate::layout::{MAX_INDEX, TAPE_MARGIN};
use crate::ssa::{Address, BinOp, Cond, Function, Inst, Space, Value};

const INDEX: Interval = Interval {
    min: 0,
    max: MAX_INDEX,
};
/// A gap is only compared as integers would be if its operands are this small.
const MAX_GAP_OPERAND: i64 = 1 << 62;
/// So many constants in a row are seen through. The builder leaves only one.
const MAX_CHAIN: u32 = 16;
const NO_FACT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Known {
    interval: Interval,
    /// Its place among the definitions that dominate this point, from 1; or 0 if it is none of
    /// them.
    order: u32,
    /// The latest [`Fact`] about it.
    last_fact: u32,
    /// What it seems to point into. This only suggests what to prove of a parameter.
    space: Option<Space>,
}

/// `low + gap ≤ high`.
#[derive(Clone, Copy)]
pub struct Fact {
    pub low: Unknown,
    pub high: Unknown,
    pub gap: i128,
    /// The fact before it about `low`, and about `high`.
    earlier: [u32; 2],
}

/// The memory of [`Facts`].
#[derive(Default)]
pub struct Tables {
    known: Vec<Known>,
    facts: Vec<Fact>,
    defined: Vec<Value>,
    /// Each interval that has been narrowed, as it was before.
    narrowed: Vec<(Value, Interval)>,
}

/// A point to go back to.
#[derive(Clone, Copy)]
pub struct Scope {
    facts: usize,
    defined: usize,
    narrowed: usize,
    is_unreachable: bool,
}

pub struct Facts<'a> {
    pub function: &'a Function,
    tables: &'a mut Tables,
    /// The facts contradict each other, so no run gets here.
    pub is_unreachable: bool,
}

impl<'a> Facts<'a> {
    pub fn new(function: &'a Function, tables: &'a mut Tables) -> Self {
        let start = |inst: &Inst| {
            let (interval, order) = match *inst {
                Inst::Const(number) => (
                    Interval {
                        min: number,
                        max: number,
                    },
                    1,
                ),
                _ => (Interval::ANY, 0),
            };
            Known {
                interval,
                order,
                last_fact: NO_FACT,
                space: None,
            }
        };
        tables.known.clear();
        tables.known.extend(function.insts.iter().map(start));
        tables.facts.clear();
        tables.defined.clear();
        tables.narrowed.clear();
        Self {
            function,
            tables,
            is_unreachable: false,
        }
    }

    pub fn enter(&self) -> Scope {
        let Tables {
            facts,
            defined,
            narrowed,
            ..
        } = &*self.tables;
        Scope {
            facts: facts.len(),
            defined: defined.len(),
            narrowed: narrowed.len(),
            is_unreachable: self.is_unreachable,
        }
    }

    /// Forgets all that has been learnt since `scope` was entered.
    pub fn leave(&mut self, scope: Scope) {
        let Tables {
            known,
            facts,
            defined,
            narrowed,
        } = &mut *self.tables;
        for fact in facts.drain(scope.facts..).rev() {
            for (unknown, earlier) in [fact.low, fact.high].into_iter().zip(fact.earlier) {
                if let Unknown::Value(value) = unknown {
                    known[value.index()].last_fact = earlier;
                }
            }
        }
        for (value, interval) in narrowed.drain(scope.narrowed..).rev() {
            known[value.index()].interval = interval;
        }
        for value in defined.drain(scope.defined..) {
            known[value.index()].order = 0;
        }
        self.is_unreachable = scope.is_unreachable;
    }

    #[inline]
    pub fn is_defined(&self, value: Value) -> bool {
        self.tables
            .known
            .get(value.index())
            .is_some_and(|known| known.order > 0)
    }

    /// Comes to the definition of `value`, whose operands are defined.
    #[inline(always)]
    pub fn define(&mut self, value: Value) {
        let inst = self.function[value];
        let interval = self.infer(value, inst);
        let space = self.inherited_space(value, inst);
        self.tables.defined.push(value);
        let order = self.tables.defined.len() as u32 + 1;
        self.tables.known[value.index()] = Known {
            interval,
            order,
            last_fact: NO_FACT,
            space,
        };
    }

    /// A later definition has a greater number. Bounds come before all.
    pub fn order(&self, unknown: Unknown) -> u32 {
        match unknown {
            Unknown::Bound(_) => 0,
            Unknown::Value(value) => self.tables.known[value.index()].order,
        }
    }

    pub fn space(&self, value: Value) -> Option<Space> {
        self.tables.known[value.index()].space
    }

    pub fn set_space(&mut self, value: Value, space: Option<Space>) {
        self.tables.known[value.index()].space = space;
    }

    #[inline]
    fn inherited_space(&self, value: Value, inst: Inst) -> Option<Space> {
        match inst {
            Inst::Param => self.space(value),
            Inst::Binary(BinOp::Add, a, b) => self.space(a).or(self.space(b)),
            Inst::Binary(BinOp::Sub, a, b) if self.space(b).is_none() => self.space(a),
            Inst::Turn { index, .. } | Inst::Seek { from: index, .. } => self.space(index),
            _ => None,
        }
    }

    #[inline]
    pub fn interval_of(&self, unknown: Unknown) -> Interval {
        match unknown {
            Unknown::Bound(_) => INDEX,
            Unknown::Value(value) => self.interval(value),
        }
    }

    /// The interval that has been noted for `value` itself.
    #[inline]
    fn noted(&self, value: Value) -> Interval {
        self.tables.known[value.index()].interval
    }

    /// The interval of `value`, with what has been learnt of its base if it is an offset.
    #[inline]
    pub fn interval(&self, value: Value) -> Interval {
        self.split(value, MAX_CHAIN).2
    }

    /// `value` as a base plus a constant without wrapping, through at most `links` additions; and
    /// its interval.
    #[inline(always)]
    fn split(&self, value: Value, links: u32) -> (Value, i64, Interval) {
        match self.function.split_offset(value) {
            (inner, by) if inner != value && links > 0 => {
                self.split_sum(value, inner, by, links - 1)
            }
            _ => (value, 0, self.noted(value)),
        }
    }

    #[inline(never)]
    fn split_sum(&self, sum: Value, inner: Value, by: i64, links: u32) -> (Value, i64, Interval) {
        let (own, (base, so_far, interval)) = (self.noted(sum), self.split(inner, links));
        let (min, min_wraps) = interval.min.overflowing_add(by);
        let (max, max_wraps) = interval.max.overflowing_add(by);
        match (min_wraps, max_wraps, so_far.checked_add(by)) {
            (false, false, Some(total)) => (base, total, own.meet(Interval { min, max })),
            (true, true, _) => (sum, 0, own.meet(Interval { min, max })),
            _ => (sum, 0, own),
        }
    }

    /// `value` as an integer.
    #[inline]
    pub fn offset(&self, value: Value) -> Offset {
        let (base, by, _) = self.split(value, MAX_CHAIN);
        match self.function[base] {
            Inst::Const(number) => Offset::constant(number),
            Inst::Load(Address {
                space: Space::Bound,
                offset,
                ..
            }) => Offset::of(Unknown::Bound(offset as u32)),
            _ => Offset::of(Unknown::Value(base)),
        }
        .plus(by)
    }

    /// Whether `index` is a constant away from a load or a parameter, so that proofs about it are
    /// short.
    pub fn is_plain(&self, index: Offset) -> bool {
        !matches!(index.base, Some(Unknown::Value(base)) if !matches!(self.function[base], Inst::Load(_) | Inst::Param))
    }

    /// The facts about `value`, the latest first.
    #[inline]
    pub fn about(&self, value: Value) -> impl Iterator<Item = &Fact> {
        let fact = |index: u32| self.tables.facts.get(index as usize);
        let first = fact(self.tables.known[value.index()].last_fact);
        std::iter::successors(first, move |it| {
            fact(it.earlier[usize::from(it.low != Unknown::Value(value))])
        })
    }

    /// Learns that `min ≤ value ≤ max`, and what follows for the value that it is an offset from.
    #[inline]
    pub fn confine(&mut self, mut value: Value, mut min: i64, mut max: i64) {
        for _ in 0..MAX_CHAIN {
            let before = self.noted(value);
            let after = self.interval(value).meet(Interval { min, max });
            self.is_unreachable |= after.min > after.max;
            if after == before || after.min > after.max {
                return;
            }
            self.tables.narrowed.push((value, before));
            self.tables.known[value.index()].interval = after;
            // The sum may have wrapped, but a base that differs from the true one would not be a
            // word.
            let (base, by) = self.function.split_offset(value);
            let Some(shifted) = after.min.checked_sub(by).zip(after.max.checked_sub(by)) else {
                return;
            };
            if base == value {
                return;
            }
            value = base;
            (min, max) = shifted;
        }
    }

    /// Learns whether `test` is other than zero.
    pub fn assume(&mut self, test: Value, truth: bool) {
        self.assume_comparison(test, if truth { Cond::Ne } else { Cond::Eq }, 0);
        if let Inst::Compare(cond, left, right) = self.function[test]
            && let Some(number) = self.function.constant(right)
        {
            self.assume_comparison(left, if truth { cond } else { cond.negated() }, number);
        }
    }

    fn assume_comparison(&mut self, value: Value, cond: Cond, number: i64) {
        let Interval { min, max } = self.interval(value).where_it_is(cond, number);
        self.confine(value, min, max);
    }

    /// Learns that a gap has passed.
    #[inline]
    pub fn learn_gap(&mut self, low: Value, high: Value, gap: i32) {
        let is_small = |value| {
            let Interval { min, max } = self.interval(value);
            min >= -MAX_GAP_OPERAND && max <= MAX_GAP_OPERAND
        };
        if is_small(low) && is_small(high) {
            self.learn(self.offset(low).plus(gap.into()), self.offset(high));
        }
    }

    #[inline]
    pub fn learn_between(&mut self, low: Offset, value: Value, high: Offset) {
        let index = self.offset(value);
        self.learn(low, index);
        self.learn(index, high);
    }

    /// Learns that `low ≤ high`.
    #[inline]
    pub fn learn(&mut self, low: Offset, high: Offset) {
        let gap = low.constant - high.constant;
        let interval = |side: Offset| {
            side.base
                .map_or(Interval { min: 0, max: 0 }, |base| self.interval_of(base))
        };
        let word = |number: i128| number.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        let least = i128::from(interval(low).min) + gap;
        let most = i128::from(interval(high).max) - gap;
        if let Some(Unknown::Value(value)) = low.base {
            self.confine(value, i64::MIN, word(most));
        }
        if let Some(Unknown::Value(value)) = high.base {
            self.confine(value, word(least), i64::MAX);
        }
        match (low.base, high.base) {
            (low, high) if low == high => self.is_unreachable |= gap > 0,
            (Some(low), Some(high)) => {
                let index = self.tables.facts.len() as u32;
                let earlier = [low, high].map(|unknown| match unknown {
                    Unknown::Value(value) => {
                        std::mem::replace(&mut self.tables.known[value.index()].last_fact, index)
                    }
                    Unknown::Bound(_) => NO_FACT,
                });
                self.tables.facts.push(Fact {
                    low,
                    high,
                    gap,
                    earlier,
                });
            }
            _ => {}
        }
    }

    #[inline]
    fn is_unknown_load(&self, value: Value) -> bool {
        matches!(self.function[value], Inst::Load(_)) && self.noted(value) == Interval::ANY
    }

    /// The interval of an instruction's result, from those of its operands.
    #[inline]
    fn infer(&mut self, value: Value, inst: Inst) -> Interval {
        match inst {
            // Most arithmetic is on data that nothing is known of. An offset is seen through when
            // it is asked for.
            Inst::Binary(BinOp::Add, _, b) if self.function.constant(b).is_some() => Interval::ANY,
            Inst::Binary(BinOp::Add | BinOp::Sub | BinOp::Mul, a, _) if self.is_unknown_load(a) => {
                Interval::ANY
            }
            Inst::Binary(op, a, b) => self.infer_binary(value, op, a, b),
            Inst::Compare(..) => Interval { min: 0, max: 1 },
            Inst::Narrow(_) => Interval {
                min: i32::MIN.into(),
                max: i32::MAX.into(),
            },
            Inst::Select(test, a, b) => self.infer_select(value, test, [a, b]),
            Inst::Turn { index, by, size } => {
                let ring = Interval {
                    min: 0,
                    max: i64::from(size) - 1,
                };
                let is_on_ring =
                    self.interval(index).join(ring) == ring && by < size && size <= 1 << 30;
                if is_on_ring { ring } else { Interval::ANY }
            }
            Inst::Load(Address {
                space: Space::Input,
                ..
            }) => Interval { min: 0, max: 255 },
            Inst::Load(Address {
                space: Space::Bound,
                ..
            }) => INDEX,
            Inst::Scan { limit, .. } => Interval {
                min: 0,
                max: self.interval(limit).max.max(0),
            },
            Inst::Seek { .. } => Interval {
                min: -i64::from(TAPE_MARGIN),
                max: MAX_INDEX + i64::from(TAPE_MARGIN),
            },
            _ => Interval::ANY,
        }
    }

    #[inline]
    fn infer_binary(&self, value: Value, op: BinOp, a: Value, b: Value) -> Interval {
        let (x, y) = (self.interval(a), self.interval(b));
        match op {
            BinOp::Add | BinOp::Mul => Interval::exact(op, x, y),
            BinOp::Sub => Interval::exact(op, x, y).map(|Interval { min, max }| {
                let known = self
                    .distance(self.offset(b), self.offset(a))
                    .and_then(|it| it.try_into().ok());
                Interval {
                    min: min.max(known.unwrap_or(min)).min(max),
                    max,
                }
            }),
            BinOp::Rem if y.min > 0 => Some(Interval {
                min: 0,
                max: y.max - 1,
            }),
            BinOp::And => {
                let masks = [x, y].into_iter().filter(|it| it.min >= 0);
                masks
                    .map(|it| it.max)
                    .min()
                    .map(|max| Interval { min: 0, max })
            }
            _ => self.as_quotient(value).map(|(dividend, divisor)| {
                let Interval { min, max } = self.interval(dividend);
                Interval {
                    min: min.div_euclid(divisor),
                    max: max.div_euclid(divisor),
                }
            }),
        }
        .unwrap_or(Interval::ANY)
    }

    /// Each arm counts only where it is chosen.
    fn infer_select(&mut self, value: Value, test: Value, arms: [Value; 2]) -> Interval {
        let [a, b] = arms.map(|arm| self.interval(arm));
        if self.is_minimum(value) {
            return Interval {
                min: a.min.min(b.min),
                max: a.max.min(b.max),
            };
        }
        if !matches!(self.function[test], Inst::Compare(Cond::Lt | Cond::Ge, ..)) {
            return a.join(b);
        }
        let [a, b] = [(arms[0], true), (arms[1], false)].map(|(arm, truth)| {
            let scope = self.enter();
            self.assume(test, truth);
            let interval = match self.function[arm] {
                Inst::Binary(op, x, y) => self.infer_binary(arm, op, x, y).meet(self.interval(arm)),
                _ => self.interval(arm),
            };
            self.leave(scope);
            interval
        });
        a.join(b)
    }
}
