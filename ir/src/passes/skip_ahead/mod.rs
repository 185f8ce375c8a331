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

mod effects;
mod rounds;

use super::count_steps::{self, STEPS};
use super::induction::{Induction, Update};
use crate::build::Transaction;
use crate::ssa::{BinOp, Function, Inst, Space, Value};
use effects::{Pouring, Seeking};
use rounds::RoundCounter;

/// The faster form of `body`, a fragment that branches to itself.
pub fn run(body: &Function) -> Option<Function> {
    let induction = Induction::new(body)?;
    let updates: Vec<_> = body
        .stores()
        .map(|(at, value)| (at, value, induction.update(at, value)))
        .collect();
    if updates
        .iter()
        .any(|it| matches!(it.2, Update::Varies | Update::Wraps(..)))
    {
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
    let mut counter = RoundCounter::new(&induction, &first, out);
    let (rounds, moved) = counter.count(seek.as_ref(), pour.as_ref())?;
    let mut out = counter.out;
    for &(address, value, update) in &updates {
        if let (Update::Adds(load), Some(amount)) = (update, amounts[value.index()]) {
            let combine = if induction.is_checked(value) {
                Inst::Checked
            } else {
                Inst::Binary
            };
            let total = match address {
                STEPS => count_steps::total(&mut out.builder, rounds, amount),
                _ if address.space == Space::Pointer => {
                    out.emit(combine(BinOp::Mul, moved, amount))
                }
                _ => out.emit(combine(BinOp::Mul, rounds, amount)),
            };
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
        let (from, to) = (first.address(pour.from), first.address(pour.to));
        out.before_stores(Inst::Pour { from, to, count });
        if pour.has_highs {
            out.before_stores(Inst::Pour {
                from: from.high(),
                to: to.high(),
                count,
            });
        }
    }
    Some(out.finish(body.entry().label, terminator))
}
