//! Replaces a counted loop of wrapping additions by its closed form.
//!
//! ```text
//! do { a -= 1; b += 3; c = 7 } while a ≠ 0     →     b += 3 · a; c = 7; a = 0
//! ```
//!
//! A counter with an odd step meets every value modulo 2^32 or 2^64, so the loop ends, and the
//! number of rounds is the distance times the step's inverse. The result has no branch, so an outer
//! loop around it may close in turn. Where a body is linear only once its first round has cleared
//! some temporaries, that round is run apart.

use super::form_selects::{self, Idle};
use super::induction::{Induction, Update};
use crate::build::Transaction;
use crate::ssa::{BinOp, BlockId, Cond, Function, Inst, Space, Target, Terminator};

/// The closed form of `body`, a fragment that branches to itself. Its last store is to the counter.
pub fn run(body: &Function) -> Option<Function> {
    let induction = Induction::new(body)?;
    close(&induction).or_else(|| close_after_first_round(&induction))
}

fn close(induction: &Induction) -> Option<Function> {
    let body = induction.body;
    let (Cond::Ne, mut tested, mut goal) = induction.comparison(induction.test, induction.stays_if)
    else {
        return None;
    };
    if let Some(right) = goal.filter(|_| induction.is_invariant(tested)) {
        (tested, goal) = (right, Some(tested));
    }
    let (is_narrow, (counter, offset)) = match body[tested] {
        Inst::Narrow(wide) => (true, body.split_offset(wide)),
        _ => (false, body.split_offset(tested)),
    };
    let Inst::Load(counter_address) = body[counter] else {
        return None;
    };
    let step = induction.step(counter).filter(|step| step % 2 != 0)?;
    let goal_fits = goal.is_none_or(|goal| match body.constant(goal) {
        Some(number) => !is_narrow || i32::try_from(number).is_ok(),
        None => !is_narrow && induction.is_invariant(goal),
    });
    let checks_are_invariant = body.body(BlockId::ENTRY).all(|(_, inst)| {
        inst.reason().is_none() || inst.all_operands(|operand| induction.is_invariant(operand))
    });
    let updates: Vec<_> = body
        .stores()
        .map(|(at, value)| (at, value, induction.update(at, value)))
        .collect();
    let is_linear = updates
        .iter()
        .all(|it| matches!(it.2, Update::Adds(_) | Update::Settles));
    if !(goal_fits
        && checks_are_invariant
        && is_linear
        && is_narrow == (counter_address.space == Space::Tape))
    {
        return None;
    }

    let mut out = Transaction::new(body.insts.len());
    let first = out.evaluate(body);
    let amounts = induction.amounts(&mut out, &first);
    let b = &mut out.builder;
    let goal = goal.map_or_else(|| b.constant(0), |goal| first[goal]);
    let last = b.binary_by(BinOp::Add, goal, step.wrapping_sub(offset));
    let distance = b.binary(BinOp::Sub, last, first[counter]);
    let rounds = b.binary_by(BinOp::Mul, distance, inverse(step));
    for (address, value, update) in updates.into_iter().filter(|it| it.0 != counter_address) {
        let b = &mut out.builder;
        let result = match (update, amounts[value.index()]) {
            (Update::Adds(load), Some(amount)) => {
                // Only the low half of a narrow count is right, and a count of 0 stands for 2^32.
                let rounds = if is_narrow && address.space != Space::Tape {
                    let all_but_one = b.binary_by(BinOp::Sub, rounds, 1);
                    let low_half = b.binary_by(BinOp::And, all_but_one, u32::MAX.into());
                    b.binary_by(BinOp::Add, low_half, 1)
                } else {
                    rounds
                };
                let total = b.binary(BinOp::Mul, rounds, amount);
                b.binary(BinOp::Add, first[load], total)
            }
            _ => first[value],
        };
        out.store(first.address(address), result);
    }
    out.store(first.address(counter_address), last);
    Some(out.finish(
        body.entry().label,
        Terminator::jump(Target::Label(induction.exit)),
    ))
}

/// The inverse of an odd number modulo 2^64. Each of Newton's steps doubles the correct bits.
fn inverse(odd: i64) -> i64 {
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
