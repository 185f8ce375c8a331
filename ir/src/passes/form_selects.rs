//! Runs the arms of a short branch without branching, and selects what they store.
//!
//! ```text
//! if c { x = x / 2 } else { x = 3 · x + 1 }     →     x = select c, x / 2, 3 · x + 1
//! if a ≠ 0 { b += 3 · a; a = 0 }                →     b += 3 · a; a = 0
//! ```
//!
//! An arm's loads and checks are then made whether or not it is taken. That is safe, since its
//! guards come along and a guard that fails needlessly only costs time. A store needs no select
//! where it writes back what is there whenever the arm is not taken.

use super::count_steps::{self, STEPS};
use crate::build::Transaction;
use crate::ssa::{Address, BinOp, BlockId, Cond, Function, Inst, Reason, Space, Value};

/// The most instructions in an arm: about what a mispredicted branch costs.
pub const MAX_ARM: usize = 20;

/// Which stores of a fragment change nothing if its last one, of a constant, changes nothing.
pub struct Idle {
    stores: Vec<bool>,
    busy: usize,
    /// The fragment with a guard that lets that case through, if it has one that does not.
    lenient: Option<Function>,
}

impl Idle {
    /// Analyses `arm`, if its last store is of a constant.
    pub fn of(arm: &Function) -> Option<Self> {
        let (last, constant) = arm
            .stores()
            .next_back()
            .filter(|store| arm.constant(store.1).is_some())?;
        let number = arm.constant(constant)?;
        let mut lenient = arm.clone();
        for inst in &mut lenient.insts {
            if let Inst::Within {
                value, min, max, ..
            } = inst
                && arm[*value] == Inst::Load(last)
            {
                *min -= i64::from(min.checked_sub(1) == Some(number));
                *max += i64::from(max.checked_add(1) == Some(number));
            }
        }
        let mut settled = lenient.clone();
        settled
            .insts
            .iter_mut()
            .filter(|inst| **inst == Inst::Load(last))
            .for_each(|inst| *inst = arm[constant]);
        let mut scratch = Transaction::new(arm.insts.len());
        let values = scratch.evaluate(&settled);
        let is_idle = |(address, value)| {
            address == last || scratch.load(values.address(address)) == values[value]
        };
        let stores: Vec<_> = arm.stores().map(is_idle).collect();
        Some(Self {
            busy: arm
                .stores()
                .zip(&stores)
                .filter(|(store, idle)| !**idle && store.0 != STEPS)
                .count(),
            stores,
            lenient: (lenient != *arm).then_some(lenient),
        })
    }

    /// How many stores are not idle, besides that of a debugger's count.
    pub const fn busy(&self) -> usize {
        self.busy
    }
}

/// Does what `arm` does if the truth of `test` is `truth`.
pub fn append_if(
    out: &mut Transaction,
    test: Value,
    truth: bool,
    arm: &Function,
    idle: Option<&Idle>,
) {
    let is_apart = count_steps::is_apart(arm);
    let stores = evaluate(
        out,
        idle.and_then(|idle| idle.lenient.as_ref()).unwrap_or(arm),
        is_apart,
    );
    let is_lenient = idle.is_some_and(|idle| idle.lenient.is_some());
    let idle = idle.filter(|_| {
        let &(address, constant) = stores.last().expect("an idle arm has a last store");
        let mut present = out.load(address);
        if address.space == Space::Tape {
            present = out.emit(Inst::Narrow(present));
        }
        let differs = out.emit(Inst::Compare(Cond::Ne, present, constant));
        differs
            == out
                .builder
                .compare_with(if truth { Cond::Ne } else { Cond::Eq }, test, 0)
    });
    // The wider guard is enough only where `test` rules out the case that it adds.
    if let Some(&(address, constant)) = stores.last().filter(|_| is_lenient && idle.is_none()) {
        let present = out.load(address);
        let differs = out.emit(Inst::Compare(Cond::Ne, present, constant));
        let is_skipped = out
            .builder
            .compare_with(if truth { Cond::Eq } else { Cond::Ne }, test, 0);
        let is_safe = out.builder.binary(BinOp::Or, differs, is_skipped);
        out.emit(Inst::Guard(is_safe, Reason::Overflow));
    }
    for (index, (address, value)) in stores.into_iter().enumerate() {
        if is_apart && address == STEPS {
            let none = out.builder.constant(0);
            count_steps::add_either(out, test, if truth { [value, none] } else { [none, value] });
        } else if idle.is_some_and(|idle| idle.stores[index]) {
            out.store(address, value);
        } else {
            store_if(out, test, truth, address, value);
        }
    }
}

/// Does what the first arm does if `test` is not zero, and else what the second does.
pub fn append_either(out: &mut Transaction, test: Value, arms: [&Function; 2]) {
    let is_apart = arms.into_iter().all(count_steps::is_apart);
    let mut stores = arms.map(|arm| evaluate(out, arm, is_apart));
    if is_apart {
        let amounts = stores
            .each_mut()
            .map(|it| it.extract_if(.., |it| it.0 == STEPS).last());
        if amounts != [None; 2] {
            let amounts = amounts.map(|it| it.map_or_else(|| out.builder.constant(0), |it| it.1));
            count_steps::add_either(out, test, amounts);
        }
    }
    for (stores, truth) in stores.into_iter().zip([true, false]) {
        stores
            .into_iter()
            .for_each(|(address, value)| store_if(out, test, truth, address, value));
    }
}

/// Whether two arms are cheap enough to run both, and leave every pointer in the same place.
pub fn suits(arms: [&Function; 2]) -> bool {
    let is_cheap = |arm: &Function| {
        let divides = |inst| matches!(inst, Inst::Binary(BinOp::Div | BinOp::Rem, _, by) if arm.constant(by).is_none());
        let is_dear = |inst| divides(inst) || matches!(inst, Inst::Exact(..));
        arm.size() <= MAX_ARM && !arm.body(BlockId::ENTRY).any(|(_, inst)| is_dear(inst))
    };
    let moves = |arm: &Function| {
        let pointers = arm
            .stores()
            .filter(|(address, _)| address.space == Space::Pointer);
        let by = |(address, value): (Address, Value)| {
            let (base, step) = arm.split_offset(value);
            (arm[base] == Inst::Load(address)).then_some((address.offset, step))
        };
        let mut moves = pointers.map(by).collect::<Option<Vec<_>>>()?;
        moves.sort_unstable();
        Some(moves)
    };
    arms.into_iter().all(is_cheap)
        && moves(arms[0]).is_some_and(|first| Some(first) == moves(arms[1]))
}

/// The stores of `arm`, not yet made. If a debugger's count `is_apart`, its value is what the arm adds to it.
fn evaluate(out: &mut Transaction, arm: &Function, is_apart: bool) -> Vec<(Address, Value)> {
    let values = out.evaluate_with(arm, |out, _, inst| match inst {
        Inst::Load(STEPS) if is_apart => out.builder.constant(0),
        _ => out.emit(inst),
    });
    arm.stores()
        .map(|(address, value)| (values.address(address), values[value]))
        .collect()
}

fn store_if(out: &mut Transaction, test: Value, truth: bool, address: Address, value: Value) {
    let present = out.load(address);
    let chosen = out.emit(if truth {
        Inst::Select(test, value, present)
    } else {
        Inst::Select(test, present, value)
    });
    out.store(address, chosen);
}
