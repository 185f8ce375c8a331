//! Replaces a counted loop of additions by its closed form.
//!
//! ```text
//! do { a -= 1; b += 3; c = 7 } while a ≠ 0     →     b += 3 · a; c = 7; a = 0
//! ```
//!
//! A counter with an odd step meets every value modulo a power of two, so the loop ends, and the
//! number of rounds is the distance times the step's inverse. One that does not wrap must step by
//! one, and is guarded to start on the right side of its goal.
//!
//! The result has no branch, so an outer
//! loop around it may close in turn. Where a body is linear only once its first round has cleared
//! some temporaries, that round is run apart.

use super::count_steps::{self, STEPS};
use super::count_wraps;
use super::form_selects::{self, Idle};
use super::induction::{Induction, Update};
use crate::build::Transaction;
use crate::ssa::{
    Address, BinOp, BlockId, Cond, Function, Inst, Range, Space, Target, Terminator, Value,
};

/// The closed form of `body`, a fragment that branches to itself. Its last store is to the counter.
pub fn run(body: &Function) -> Option<Function> {
    let induction = Induction::new(body)?;
    close(&induction).or_else(|| close_after_first_round(&induction))
}

/// The largest distance that an unbounded counter may have from zero.
const MAX_COUNT: i64 = 1 << 61;

/// The cell whose value ends a loop.
struct Counter {
    load: Value,
    address: Address,
    step: i64,
    /// The bits that it keeps, if those are fewer than a word's.
    mask: Option<i64>,
    /// It ends as this, or zero, plus `overshoot`.
    goal: Option<Value>,
    overshoot: i64,
}

impl Counter {
    fn find(induction: &Induction) -> Option<Self> {
        let body = induction.body;
        let (Cond::Ne, mut tested, mut goal) =
            induction.comparison(induction.test, induction.stays_if)
        else {
            return None;
        };
        if let Some(right) = goal.filter(|_| induction.is_invariant(tested)) {
            (tested, goal) = (right, Some(tested));
        }
        let number = goal.map_or(Some(0), |goal| body.constant(goal));
        let (mask, (load, offset)) = match body[tested] {
            Inst::Narrow(wide) => (Some(u32::MAX.into()), body.split_offset(wide)),
            Inst::Binary(BinOp::And, wide, mask) => {
                (Some(body.constant(mask)?), body.split_offset(wide))
            }
            _ => (None, body.split_offset(tested)),
        };
        let Inst::Load(address) = body[load] else {
            return None;
        };
        let (step, goal_fits) = match body[tested] {
            Inst::Binary(BinOp::And, ..) => {
                let is_stored = body.stores().any(|store| store == (address, tested));
                let wraps =
                    is_stored && induction.update(address, tested) == Update::Wraps(load, mask?);
                // In the ring, the step nearest to zero.
                let unused = mask?.leading_zeros() % i64::BITS;
                (
                    offset << unused >> unused,
                    wraps && (0..=mask?).contains(&number?),
                )
            }
            Inst::Narrow(_) => (induction.step(load)?, i32::try_from(number?).is_ok()),
            _ => (
                induction.step(load)?,
                goal.is_none_or(|goal| induction.is_invariant(goal)),
            ),
        };
        let is_narrow = matches!(body[tested], Inst::Narrow(_));
        (goal_fits && step % 2 != 0 && is_narrow == (address.space == Space::Tape)).then_some(
            Self {
                load,
                address,
                step,
                mask,
                goal,
                overshoot: if matches!(body[tested], Inst::Binary(BinOp::And, ..)) {
                    0
                } else {
                    step.wrapping_sub(offset)
                },
            },
        )
    }
}

/// Whether `inst` cannot exit in a later round once the first has passed it, or is an addition that
/// the closed form checks as a whole.
fn is_settled(
    induction: &Induction,
    updates: &[(Address, Value, Update)],
    value: Value,
    inst: Inst,
) -> bool {
    let ring_of = |load: Value| {
        updates.iter().find_map(|it| match it.2 {
            Update::Wraps(wrapping, mask) if wrapping == load => Some(Range::new(0, mask)),
            _ => None,
        })
    };
    match inst {
        _ if inst.reason().is_none()
            || inst.all_operands(|operand| induction.is_invariant(operand)) =>
        {
            true
        }
        Inst::Checked(..) => induction.is_shifted(value),
        Inst::Within {
            value, min, max, ..
        } => ring_of(value).is_some_and(|ring| Range::new(min, max).covers(ring)),
        Inst::Guard(test, _) if let Inst::Compare(cond, value, bound) = induction.body[test] => {
            let ranges = ring_of(value).zip(induction.body.constant(bound));
            ranges.and_then(|(ring, bound)| Range::decide(cond, ring, Range::new(bound, bound)))
                == Some(true)
        }
        _ => false,
    }
}

fn close(induction: &Induction) -> Option<Function> {
    let body = induction.body;
    let counter = Counter::find(induction)?;
    let mut updates: Vec<_> = body
        .stores()
        .map(|(at, value)| (at, value, induction.update(at, value)))
        .collect();
    let mut uneven = None;
    if let Some((_, sum, update @ Update::Varies)) = updates.iter_mut().find(|it| it.0 == STEPS) {
        *update = Update::Adds(
            uneven
                .insert(count_wraps::Amounts::of(induction, *sum)?)
                .load,
        );
    }
    let is_linear = updates
        .iter()
        .all(|it| !matches!(it.2, Update::Moves | Update::Varies));
    if !is_linear
        || !body
            .body(BlockId::ENTRY)
            .all(|(value, inst)| is_settled(induction, &updates, value, inst))
    {
        return None;
    }

    let mut out = Transaction::new(body.insts.len());
    let first = out.evaluate(body);
    let amounts = induction.amounts(&mut out, &first);
    let b = &mut out.builder;
    let goal = counter
        .goal
        .map_or_else(|| b.constant(0), |goal| first[goal]);
    let last = b.binary_by(BinOp::Add, goal, counter.overshoot);
    if counter.mask.is_none() && updates.iter().any(|it| induction.is_checked(it.1)) {
        let last = b
            .function
            .constant(last)
            .filter(|it| it.unsigned_abs() < MAX_COUNT as u64)?;
        match counter.step {
            1 => b.require(first[counter.load], -MAX_COUNT, last - 1),
            -1 => b.require(first[counter.load], last + 1, MAX_COUNT),
            _ => return None,
        }
    }
    let distance = b.binary(BinOp::Sub, last, first[counter.load]);
    let low_bits = b.binary_by(BinOp::Mul, distance, inverse(counter.step));
    for (address, value, update) in updates.into_iter().filter(|it| it.0 != counter.address) {
        let b = &mut out.builder;
        let (load, mask) = match update {
            Update::Adds(load) => (
                load,
                (address.space == Space::Tape).then_some(u32::MAX.into()),
            ),
            Update::Wraps(load, mask) => (load, Some(mask)),
            _ => {
                out.store(first.address(address), first[value]);
                continue;
            }
        };
        // Only the counter's own bits of the count are right, and 0 stands for a whole lap.
        let rounds = match counter.mask {
            Some(lap) if mask.is_none_or(|mask| mask > lap) => {
                let all_but_one = b.binary_by(BinOp::Sub, low_bits, 1);
                let kept = b.binary_by(BinOp::And, all_but_one, lap);
                b.binary_by(BinOp::Add, kept, 1)
            }
            _ => low_bits,
        };
        let combine = if induction.is_checked(value) {
            Inst::Checked
        } else {
            Inst::Binary
        };
        let total = match address {
            STEPS if let Some(amounts) = &uneven => amounts.total(b, rounds, &first),
            STEPS => count_steps::total(b, rounds, amounts[value.index()]?),
            _ => b.emit(combine(BinOp::Mul, rounds, amounts[value.index()]?)),
        };
        let mut result = b.emit(combine(BinOp::Add, first[load], total));
        if let Update::Wraps(_, mask) = update {
            result = b.binary_by(BinOp::And, result, mask);
        }
        out.store(first.address(address), result);
    }
    out.store(first.address(counter.address), last);
    Some(out.finish(
        body.entry().label,
        Terminator::jump(Target::Label(induction.exit)),
    ))
}

/// The inverse of an odd number modulo 2^64. Each of Newton's steps doubles the correct bits.
pub(super) fn inverse(odd: i64) -> i64 {
    (0..5).fold(odd, |x, _| {
        x.wrapping_mul(2_i64.wrapping_sub(odd.wrapping_mul(x)))
    })
}

fn close_after_first_round(induction: &Induction) -> Option<Function> {
    let body = induction.body;
    let mut later = body.clone();
    for (value, inst) in body.body(BlockId::ENTRY) {
        if let Inst::Load(address) = inst
            && let Some((_, stored)) = body.stores().find(|store| store.0 == address)
            && body.constant(stored).is_some()
            && induction.update(address, stored) == Update::Settles
        {
            later[value] = body[stored];
        }
    }
    if later == *body {
        return None;
    }
    let mut steady = Transaction::new(body.insts.len());
    let terminator = steady.append(&later);
    let rest = close(&Induction::new(
        &steady.finish(body.entry().label, terminator),
    )?)?;

    let mut out = Transaction::new(2 * body.insts.len());
    let (test, _) = out.append(body).as_branch()?;
    form_selects::append_if(
        &mut out,
        test,
        induction.stays_if,
        &rest,
        Idle::of(&rest).as_ref(),
    );
    Some(out.finish(body.entry().label, rest.entry().terminator.clone()))
}
