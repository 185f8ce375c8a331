//! Works out how many rounds of a loop are sure to pass every guard and to go on.

use super::effects::{Pouring, Seeking};
use crate::build::{Renaming, Transaction};
use crate::layout::MAX_INDEX;
use crate::passes::induction::Induction;
use crate::ssa::{Address, BinOp, BlockId, Cond, Inst, Range, Reason, Space, Value};

/// The most rounds skipped at once. With steps and counters bounded too, nothing overflows.
const MAX_ROUNDS: i64 = 1 << 40;
/// The most that are skipped by touching memory, so that a limit or interrupt is noticed soon.
const MAX_BULK_ROUNDS: i64 = 1 << 16;

/// Works out how many rounds can be skipped.
pub struct RoundCounter<'a> {
    induction: &'a Induction<'a>,
    /// The values of the first round.
    first: &'a Renaming,
    pub out: Transaction,
    /// The most rounds that counters allow.
    counted: Option<Value>,
    /// The most that the storages' bounds allow.
    fitting: Option<Value>,
    /// The high words that the first round finds zero, each with its stride.
    zeros: Vec<(Address, i32)>,
}

impl<'a> RoundCounter<'a> {
    pub const fn new(induction: &'a Induction<'a>, first: &'a Renaming, out: Transaction) -> Self {
        Self {
            induction,
            first,
            out,
            counted: None,
            fitting: None,
            zeros: Vec::new(),
        }
    }

    /// The rounds to skip, and how many of them move the pointers.
    pub fn count(
        &mut self,
        seek: Option<&Seeking>,
        pour: Option<&Pouring>,
    ) -> Option<(Value, Value)> {
        self.bound_by_guards(pour)?;
        if seek.is_none() {
            let rounds = self.rounds_while(self.induction.test, self.induction.stays_if)?;
            self.counted = Some(self.least(self.counted, rounds));
        }
        if self.zeros.is_empty() {
            return self.choose_rounds(seek, pour);
        }
        // The high words are looked at before any has moved.
        if pour.is_some_and(|pour| pour.has_highs) {
            return None;
        }
        let (mut rounds, _) = self.choose_rounds(seek, pour)?;
        for &(address, stride) in &self.zeros {
            let b = &mut self.out.builder;
            let limit = b.binary_by(BinOp::Add, rounds, 1);
            let operand = b.constant(0);
            let words = b.emit(Inst::Scan {
                from: self.first.address(address),
                stride,
                cond: Cond::Eq,
                operand,
                limit,
            });
            b.require(words, 1, MAX_INDEX);
            rounds = b.binary_by(BinOp::Sub, words, 1);
        }
        Some((rounds, rounds))
    }

    fn least(&mut self, bound: Option<Value>, other: Value) -> Value {
        bound.map_or(other, |bound| self.out.builder.min(bound, other))
    }

    /// Bounds the rounds so that each, and one more, passes every guard. The first has passed them.
    fn bound_by_guards(&mut self, pour: Option<&Pouring>) -> Option<()> {
        let induction = self.induction;
        let first = self.first;
        // The pour is made after every load. So each load from its destination needs a gap that
        // keeps it below the place where the pour starts.
        let destination = pour.map(|pour| pour.to);
        let mut unbounded: Vec<_> = induction
            .body
            .body(BlockId::ENTRY)
            .filter_map(|(_, inst)| match inst {
                Inst::Load(address) if destination.is_some_and(|to| to.space == address.space) => {
                    Some(address)
                }
                _ => None,
            })
            .collect();
        for (_, guard) in induction
            .body
            .body(BlockId::ENTRY)
            .filter(|(_, inst)| inst.is_guard())
        {
            let b = &mut self.out.builder;
            match guard {
                _ if guard.all_operands(|operand| induction.is_invariant(operand)) => {}
                Inst::Gap { low, high, gap, .. } => {
                    let mut closing = induction.step(low)? - induction.step(high)?;
                    if destination.is_some_and(|to| to.index == Some(high))
                        && unbounded.iter().any(|load| load.index == Some(low))
                    {
                        closing = induction.step(low)?;
                        unbounded.retain(|load| load.index != Some(low) || load.offset >= gap);
                    }
                    if closing > 0 {
                        let distance = b.binary(BinOp::Sub, first[high], first[low]);
                        let slack = b.binary_by(BinOp::Sub, distance, gap.into());
                        let rounds = b.binary_by(BinOp::Div, slack, closing);
                        self.fitting = Some(self.least(self.fitting, rounds));
                    }
                }
                Inst::Within {
                    value,
                    min: 0,
                    max: 0,
                    ..
                } if let Inst::Load(address) = induction.body[value]
                    && address.space.base().is_some() =>
                {
                    let stride = induction.step(address.index?).filter(|&step| step != 0)?;
                    self.zeros.push((address, stride as i32));
                }
                Inst::Within {
                    value, min, max, ..
                } => {
                    let step = induction
                        .step(value)
                        .filter(|_| max.checked_sub(min).is_some())?;
                    let end = b.constant(if step > 0 { max } else { min });
                    let value = first[value];
                    let slack = if step > 0 {
                        b.binary(BinOp::Sub, end, value)
                    } else {
                        b.binary(BinOp::Sub, value, end)
                    };
                    let rounds = b.binary_by(BinOp::Div, slack, step.abs());
                    self.counted = Some(self.least(self.counted, rounds));
                }
                Inst::Guard(test, _) => {
                    let passing = self.rounds_while(test, true)?;
                    let rounds = self.out.builder.binary_by(BinOp::Sub, passing, 1);
                    let rounds = self.at_least_zero(rounds);
                    self.counted = Some(self.least(self.counted, rounds));
                }
                _ => return None,
            }
        }
        unbounded.is_empty().then_some(())
    }

    fn at_least_zero(&mut self, value: Value) -> Value {
        let b = &mut self.out.builder;
        let negative = b.compare_with(Cond::Lt, value, 0);
        let zero = b.constant(0);
        b.emit(Inst::Select(negative, zero, value))
    }

    /// The first round's `value`, guarded to leave room for arithmetic on it.
    fn with_headroom(&mut self, value: Option<Value>) -> Value {
        let value = value.map_or_else(|| self.out.builder.constant(0), |value| self.first[value]);
        let Range { min, max } = Range::signed(62);
        self.out.emit(Inst::Within {
            value,
            min,
            max,
            reason: Reason::Overflow,
        });
        value
    }

    /// `left cond right` turned round, or left alone, so that the varying side comes first.
    fn varying_first(&mut self, cond: Cond, fixed: Value, varying_is_left: bool) -> (Cond, Value) {
        match cond {
            Cond::Lt | Cond::Ge if !varying_is_left => (
                cond.negated(),
                self.out.builder.binary_by(BinOp::Add, fixed, 1),
            ),
            _ => (cond, fixed),
        }
    }

    /// A number of rounds, from the first, in all of which the truth of `test` is `truth`.
    fn rounds_while(&mut self, test: Value, truth: bool) -> Option<Value> {
        let (cond, left, right) = self.induction.comparison(test, truth);
        let is_left = !self.induction.is_invariant(left);
        let (counter, bound) = if is_left {
            (left, right)
        } else {
            (right?, Some(left))
        };
        let step = self.induction.step(counter).filter(|&step| step != 0)?;
        if !bound.is_none_or(|bound| self.induction.is_invariant(bound)) {
            return None;
        }
        let counter = self.with_headroom(Some(counter));
        let bound = self.with_headroom(bound);
        let (cond, bound) = self.varying_first(cond, bound, is_left);
        let b = &mut self.out.builder;
        let distance = if step > 0 {
            b.binary(BinOp::Sub, bound, counter)
        } else {
            b.binary(BinOp::Sub, counter, bound)
        };
        let (all, none) = (b.constant(MAX_ROUNDS), b.constant(0));
        let rounding = match (cond, step > 0) {
            (Cond::Ne, _) => {
                let behind = b.compare_with(Cond::Lt, distance, 0);
                let ahead = b.binary_by(BinOp::Div, distance, step.abs());
                return Some(b.emit(Inst::Select(behind, all, ahead)));
            }
            (Cond::Lt, false) | (Cond::Ge, true) => {
                let holds = b.emit(Inst::Compare(cond, counter, bound));
                return Some(b.emit(Inst::Select(holds, all, none)));
            }
            (Cond::Lt, true) => step - 1,
            (Cond::Ge, false) => -step,
            _ => return None,
        };
        let padded = b.binary_by(BinOp::Add, distance, rounding);
        let rounds = b.binary_by(BinOp::Div, padded, step.abs());
        Some(self.at_least_zero(rounds))
    }

    /// The rounds to skip, and how many of them move the pointers: whole laps of a queue need not.
    fn choose_rounds(
        &mut self,
        seek: Option<&Seeking>,
        pour: Option<&Pouring>,
    ) -> Option<(Value, Value)> {
        let first = self.first;
        let in_bulk = seek.is_some() || pour.is_some() || !self.zeros.is_empty();
        let cap = self
            .out
            .builder
            .constant(if in_bulk { MAX_BULK_ROUNDS } else { MAX_ROUNDS });
        let fitting = self.least(self.fitting, cap);
        let pointers = self
            .induction
            .body
            .stores()
            .filter(|(address, _)| address.space == Space::Pointer)
            .count();
        if let Some(pour) = pour.filter(|pour| {
            pour.turns_queue() && seek.is_none() && pointers == 2 && self.zeros.is_empty()
        }) {
            let all = self.out.builder.constant(MAX_ROUNDS);
            let counted = self.least(self.counted, all);
            let b = &mut self.out.builder;
            let length = b.binary(BinOp::Sub, first[pour.to.index?], first[pour.from.index?]);
            let beyond_laps = b.binary(BinOp::Rem, counted, length);
            let in_laps = b.binary(BinOp::Sub, counted, beyond_laps);
            let moved = b.min(beyond_laps, fitting);
            return Some((b.binary(BinOp::Add, in_laps, moved), moved));
        }
        let limit = self.least(self.counted, fitting);
        let Some(seek) = seek else {
            return Some((limit, limit));
        };
        let operand = match seek.operand {
            Some(operand) if seek.element_is_left || matches!(seek.cond, Cond::Eq | Cond::Ne) => {
                first[operand]
            }
            operand => self.with_headroom(operand),
        };
        let (cond, operand) = self.varying_first(seek.cond, operand, seek.element_is_left);
        let from = first.address(seek.address);
        let rounds = self.out.emit(Inst::Scan {
            from,
            stride: seek.stride as i32,
            cond,
            operand,
            limit,
        });
        Some((rounds, rounds))
    }
}
