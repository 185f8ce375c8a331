//! Turns a step that wraps by a comparison into one that wraps by a mask.
//!
//! ```text
//! v1 = checked add v0, 1; v2 = ge v0, 255          within v0, 0, 255, wrap
//! v3 = select v2, 0, v1                      →     v1 = add v0, 1; v3 = and v1, 255
//! ```
//!
//! It knows no spelling. Whatever depends on one value alone is worked out on both sides of the place
//! where it would wrap. If each of its comparisons has one outcome on a side, it is linear there,
//! and so its two ends settle it.

use super::Builder;
use crate::ssa::{BinOp, Cond, Function, Inst, Reason, Value};

/// The most operations that are looked through.
const MAX_DEPTH: u32 = 6;
/// The comparison lies no deeper than this.
const TEST_DEPTH: u32 = 4;
/// The sizes of the rings.
const MODULI: std::ops::RangeInclusive<u64> = 4..=1 << 32;

/// The masked form of `value`, behind a guard that its input is in the ring.
pub fn fold(b: &mut Builder, value: Value) -> Option<Value> {
    let function = &b.function;
    if matches!(function[value], Inst::Compare(..)) || !has_test(function, value, TEST_DEPTH) {
        return None;
    }
    let (mut input, mut constants) = (None, Vec::new());
    find_leaves(function, value, MAX_DEPTH, &mut input, &mut constants).then_some(())?;
    let input = input?;
    let [step, _] = on_side(function, value, input, [0; 2])?;
    let moduli = constants
        .iter()
        .flat_map(|it| [it.unsigned_abs(), it.unsigned_abs() + 1]);
    let mut moduli = moduli
        .filter_map(u64::checked_next_power_of_two)
        .filter(|it| MODULI.contains(it));
    let modulus = moduli.find(|&modulus| {
        let (last, turn) = (modulus as i64 - 1, (modulus as i64).wrapping_sub(step));
        (1..=last).contains(&step)
            && on_side(function, value, input, [0, turn - 1]) == Some([step, last])
            && on_side(function, value, input, [turn, last]) == Some([0, step - 1])
    })?;
    let mask = modulus as i64 - 1;
    b.emit(Inst::Within {
        value: input,
        min: 0,
        max: mask,
        reason: Reason::Wrap,
    });
    let sum = b.binary_by(BinOp::Add, input, step);
    Some(b.binary_by(BinOp::And, sum, mask))
}

const fn is_followed(inst: Inst) -> bool {
    matches!(
        inst,
        Inst::Binary(BinOp::Add | BinOp::Sub | BinOp::Mul, ..)
            | Inst::Checked(..)
            | Inst::Compare(Cond::Eq | Cond::Ne | Cond::Lt | Cond::Ge, ..)
            | Inst::Select(..)
    )
}

/// A quick way to turn down most arithmetic.
fn has_test(function: &Function, value: Value, depth: u32) -> bool {
    match function[value] {
        Inst::Compare(..) | Inst::Select(..) => true,
        inst => {
            depth > 0
                && is_followed(inst)
                && !inst.all_operands(|it| !has_test(function, it, depth - 1))
        }
    }
}

/// Whether `value` is made of constants and no more than one `input`.
fn find_leaves(
    function: &Function,
    value: Value,
    depth: u32,
    input: &mut Option<Value>,
    constants: &mut Vec<i64>,
) -> bool {
    match function[value] {
        Inst::Const(number) => constants.push(number),
        inst if is_followed(inst) => {
            return depth > 0
                && inst.all_operands(|it| find_leaves(function, it, depth - 1, input, constants));
        }
        _ => return *input.get_or_insert(value) == value,
    }
    true
}

/// `value` at the two `ends` of a stretch of inputs, if it is linear between them.
fn on_side(function: &Function, value: Value, input: Value, ends: [i64; 2]) -> Option<[i64; 2]> {
    let of = |value| on_side(function, value, input, ends);
    // The sign of a difference, if that is the same throughout.
    let order = |[a, b]: [i64; 2], [c, d]: [i64; 2]| (a.cmp(&c) == b.cmp(&d)).then_some(a.cmp(&c));
    match function[value] {
        _ if value == input => Some(ends),
        Inst::Const(number) => Some([number; 2]),
        Inst::Binary(op, x, y) | Inst::Checked(op, x, y) => {
            let (x, y) = (of(x)?, of(y)?);
            let apply = match op {
                BinOp::Add => i64::checked_add,
                BinOp::Sub => i64::checked_sub,
                BinOp::Mul if x[0] == x[1] || y[0] == y[1] => i64::checked_mul,
                _ => return None,
            };
            Some([apply(x[0], y[0])?, apply(x[1], y[1])?])
        }
        Inst::Compare(cond, x, y) => {
            let (x, y) = (of(x)?, of(y)?);
            let outcomes = [0, 1].map(|end| i64::from(cond.holds(x[end], y[end])));
            let is_settled = outcomes[0] == outcomes[1]
                && (matches!(cond, Cond::Lt | Cond::Ge) || order(x, y).is_some());
            is_settled.then_some(outcomes)
        }
        Inst::Select(test, x, y) => of(if order(of(test)?, [0; 2])?.is_ne() {
            x
        } else {
            y
        }),
        _ => None,
    }
}
