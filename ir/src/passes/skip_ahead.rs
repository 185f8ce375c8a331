//! Does many rounds of a loop at once: counting, seeking an element, pouring one list into
//! another, turning a queue.
//!
//! ```text
//! do { move a's top to b } while a's top ≠ 0
//!     →   n = scan a while ≠ 0; pour n + 1 from a to b; again if a's top ≠ 0
//! ```
//!
//! The result is still a loop. It finds a number of rounds that are sure to pass every guard and to
//! go on, applies them in bulk, and then runs one ordinary round, which decides the branch. So an
//! underflow part-way, a big integer or a count below zero only makes that number smaller, and is
//! then met by ordinary code.

use super::induction::{Induction, Update};
use crate::build::{Renaming, Transaction};
use crate::ssa::{Address, BinOp, BlockId, Cond, Function, Inst, Range, Reason, Space, Value};

/// The most rounds skipped at once. With steps and counters bounded too, nothing overflows.
const MAX_ROUNDS: i64 = 1 << 40;
/// The most that are skipped by touching memory, so that a limit or interrupt is noticed soon.
const MAX_BULK_ROUNDS: i64 = 1 << 16;

/// The faster form of `body`, a fragment that branches to itself.
pub fn run(body: &Function) -> Option<Function> {
    let induction = Induction::new(body)?;
    let updates: Vec<_> = body
        .stores()
        .map(|(at, value)| (at, value, induction.update(at, value)))
        .collect();
    if updates.iter().any(|it| it.2 == Update::Varies) {
        return None;
    }
    let moving: Vec<_> = updates
        .iter()
        .filter(|it| it.2 == Update::Moves)
        .map(|it| (it.0, it.1))
        .collect();
    let seek = Seeking::find(&induction);
    let pour = if moving.is_empty() {
        None
    } else {
        Some(Pouring::find(&induction, &moving, seek.as_ref())?)
    };

    let mut out = Transaction::new(4 * body.insts.len());
    let first = out.evaluate(body);
    let amounts = induction.amounts(&mut out, &first);
    let mut counter = RoundCounter {
        induction: &induction,
        first: &first,
        counted: None,
        fitting: None,
        out,
    };
    counter.bound_by_guards(pour.as_ref())?;
    if seek.is_none() {
        let rounds = counter.rounds_while(induction.test, induction.stays_if)?;
        counter.counted = Some(counter.least(counter.counted, rounds));
    }
    let (rounds, moved) = counter.choose_rounds(seek.as_ref(), pour.as_ref())?;

    let mut out = counter.out;
    for &(address, value, update) in &updates {
        if let (Update::Adds(load), Some(amount)) = (update, amounts[value.index()]) {
            let combine = if induction.is_checked(value) {
                Inst::Checked
            } else {
                Inst::Binary
            };
            let total = out.emit(combine(
                BinOp::Mul,
                if address.space == Space::Pointer {
                    moved
                } else {
                    rounds
                },
                amount,
            ));
            let advanced = out.emit(combine(BinOp::Add, first[load], total));
            out.store(first.address(address), advanced);
        }
    }
    // The bounds above cover the ordinary round too, so it needs no guards.
    let last = out.evaluate_with(body, |out, _, inst| {
        if inst.is_guard() {
            Value(0)
        } else {
            out.emit(inst)
        }
    });
    let terminator = out.apply(body, &last);
    if let Some(pour) = pour {
        let whole = out
            .builder
            .binary_by(BinOp::Add, moved, pour.takes_last_round.into());
        let count = out.builder.binary_by(BinOp::Mul, whole, pour.per_round);
        if pour.takes_last_round {
            moving
                .iter()
                .for_each(|&(address, _)| out.forget(last.address(address)));
        }
        out.before_stores(Inst::Pour {
            from: first.address(pour.from),
            to: first.address(pour.to),
            count,
        });
    }
    Some(out.finish(body.entry().label, terminator))
}

/// A loop test that compares an element under a moving pointer with an invariant.
struct Seeking {
    element: Value,
    address: Address,
    stride: i64,
    /// The loop goes on while this holds.
    cond: Cond,
    operand: Option<Value>,
    element_is_left: bool,
}

impl Seeking {
    fn find(induction: &Induction) -> Option<Self> {
        let (cond, left, right) = induction.comparison(induction.test, induction.stays_if);
        let element_is_left = !induction.is_invariant(left);
        let (tested, operand) = if element_is_left {
            (left, right)
        } else {
            (right?, Some(left))
        };
        let (element, is_narrow) = match induction.body[tested] {
            Inst::Narrow(element) => (element, true),
            _ => (tested, false),
        };
        let Inst::Load(address) = induction.body[element] else {
            return None;
        };
        let stride = induction.step(address.index?).filter(|&step| step != 0)?;
        let fits = is_narrow == (address.space == Space::Tape)
            && address.space != Space::Input
            && !matches!(cond, Cond::Below | Cond::NotBelow)
            && operand.is_none_or(|operand| induction.is_invariant(operand));
        // The loop must not write what it is about to test. Stores that move are a pour's, which
        // stays ahead.
        let is_untouched = induction.body.stores().all(|(at, value)| {
            at.space != address.space || induction.update(at, value) == Update::Moves
        });
        (fits && is_untouched).then_some(Self {
            element,
            address,
            stride,
            cond,
            operand,
            element_is_left,
        })
    }
}

/// Stores under a moving pointer that push just what the round pops.
struct Pouring {
    from: Address,
    to: Address,
    per_round: i64,
    /// Whether the round that ends the loop moves its elements unchanged too.
    takes_last_round: bool,
}

impl Pouring {
    fn find(
        induction: &Induction,
        stores: &[(Address, Value)],
        seek: Option<&Seeking>,
    ) -> Option<Self> {
        let body = induction.body;
        let per_round = stores.len() as i64;
        let to = Address {
            offset: 0,
            ..stores[0].0
        };
        let mut from = None;
        let mut takes_last_round = true;
        for &(address, mut value) in stores {
            // In every round that goes on, the tested element equals what it is compared with.
            let equals_tested = |seek: &&Seeking| {
                seek.cond == Cond::Eq
                    && seek
                        .operand
                        .map_or(body.constant(value) == Some(0), |it| it == value)
            };
            if let Some(seek) = seek.filter(equals_tested) {
                value = seek.element;
                takes_last_round = false;
            }
            let Inst::Load(source) = body[value] else {
                return None;
            };
            let (offset, step) = match source.space {
                Space::Stack(_) if source.space != to.space => (-1 - address.offset, -per_round),
                Space::Queue(_) => (address.offset, per_round),
                _ => return None,
            };
            let start = Address {
                offset: 0,
                ..source
            };
            let fits = Address {
                offset: 0,
                ..address
            } == to
                && (0..per_round).contains(&address.offset.into())
                && source.offset == offset
                && induction.step(source.index?) == Some(step)
                && start != to
                && *from.get_or_insert(start) == start;
            if !fits {
                return None;
            }
        }
        let pushes = matches!(to.space, Space::Stack(_) | Space::Queue(_))
            && induction.step(to.index?)? == per_round;
        let from = from.filter(|_| pushes)?;
        let is_alone = body
            .stores()
            .all(|(at, _)| at.space != from.space || at.index == to.index);
        is_alone.then_some(Self {
            from,
            to,
            per_round,
            takes_last_round,
        })
    }

    fn turns_queue(&self) -> bool {
        self.from.space == self.to.space
    }
}

/// Works out how many rounds can be skipped.
struct RoundCounter<'a> {
    induction: &'a Induction<'a>,
    /// The values of the first round.
    first: &'a Renaming,
    out: Transaction,
    /// The most rounds that counters allow.
    counted: Option<Value>,
    /// The most that the storages' bounds allow.
    fitting: Option<Value>,
}

impl RoundCounter<'_> {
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
        let in_bulk = seek.is_some() || pour.is_some();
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
        if let Some(pour) =
            pour.filter(|pour| pour.turns_queue() && seek.is_none() && pointers == 2)
        {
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
