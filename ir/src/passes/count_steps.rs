//! Keeps a debugger's count of commands exact, through passes that do many rounds at once.
//!
//! The count is an ordinary variable that blocks subtract from, so loops close with it as they would
//! without. Each whole fragment then gets one guard, that it leaves no less than zero.
//!
//! ```text
//! v1 = add v0, -7           v1 = add v0, -7
//! store steps, v1      →    within v1, 0, max, steps
//!                           store steps, v1
//! ```

use crate::build::{Builder, Transaction};
use crate::code::Var;
use crate::layout;
use crate::ssa::{Address, BinOp, Function, Inst, Reason, Space, Value};

/// Where the count lies.
pub const STEPS: Address = Address::slot(Space::Var, layout::var(Var::STEPS));

/// No loop with more commands than this is done at once, so that a fragment's sum cannot wrap.
const MAX_AT_ONCE: i64 = 1 << 52;

/// Takes `commands` from the count.
pub fn pay(out: &mut Transaction, commands: Value) {
    if out.builder.function.constant(commands) != Some(0) {
        let before = out.load(STEPS);
        let after = out.builder.binary(BinOp::Sub, before, commands);
        out.store(STEPS, after);
    }
}

/// What so many `rounds` add to the count, if each adds `amount`.
pub fn total(b: &mut Builder, rounds: Value, amount: Value) -> Value {
    let total = b.emit(Inst::Checked(BinOp::Mul, rounds, amount));
    b.require(total, -MAX_AT_ONCE, 0);
    total
}

/// How many commands `fragment` takes from the count, if that is a constant.
pub fn toll(fragment: &Function) -> Option<i64> {
    let Some((_, stored)) = fragment.stores().find(|store| store.0 == STEPS) else {
        return Some(0);
    };
    let (base, offset) = fragment.split_offset(stored);
    (fragment[base] == Inst::Load(STEPS)).then_some(-offset)
}

/// `fragment` with the guard, if it counts.
pub fn guard(fragment: &Function) -> Option<Function> {
    let (_, value) = fragment.stores().find(|store| store.0 == STEPS)?;
    let body = &fragment.entry().body;
    let first_write = body.iter().position(|&it| fragment[it].writes())?;
    let mut guarded = fragment.clone();
    let guard = guarded.define(Inst::Within {
        value,
        min: 0,
        max: i64::MAX,
        reason: Reason::Steps,
    });
    guarded.blocks[0].body.insert(first_write, guard);
    Some(guarded)
}
