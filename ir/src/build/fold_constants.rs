//! Folds constants and identities, and drops the overflow checks that ranges prove needless.
//!
//! ```text
//! v1 = add v0, 3; v2 = sub v1, 2      →  v2 = add v0, 1
//! v1 = rem v0, 8; checked add v1, 1   →  v1 = and v0, 7; add v1, 1
//! v1 = checked sub v0, 5; ne v1, 0    →  ne v0, 5
//! ```
//!
//! Constants move to the right and outward, so that equal values get equal forms. A checked
//! operation that loses its last use is removed, perhaps by a later fold. So every rewrite of what depends on one
//! must hold for unbounded integers too: it takes firm ranges only, and never wraps a constant. Any range may
//! make a checked operation plain, since that stays the same operation.

use super::Builder;
use crate::ssa::{BinOp, Cond, Inst, Range, Value};

/// A simpler value that equals `inst`, if there is one.
pub fn fold(b: &mut Builder, inst: Inst) -> Option<Value> {
    match inst {
        Inst::Binary(op, x, y) => binary(b, op, x, y),
        Inst::Checked(op, x, y) => checked(b, op, x, y),
        Inst::Compare(cond, x, y) => compare(b, cond, x, y),
        Inst::Select(test, x, y) => select(b, test, x, y),
        Inst::Narrow(x) => match b.function.constant(x) {
            Some(number) => Some(b.constant((number as i32).into())),
            None => b.is_within(x, Range::signed(32)).then_some(x),
        },
        Inst::Turn { index, by, size } => turn(b, index, by, size),
        _ => None,
    }
}

/// Whether a commutative operation's operands are the wrong way round.
fn out_of_order(b: &Builder, x: Value, y: Value) -> bool {
    b.function.constant(y).is_none() && (b.function.constant(x).is_some() || y < x)
}

/// `x` and `c`, if `value` is the wrapping `x op c`.
fn by_constant(b: &Builder, value: Value, op: BinOp) -> Option<(Value, i64)> {
    match b.function[value] {
        Inst::Binary(found, x, c) if found == op => Some((x, b.function.constant(c)?)),
        _ => None,
    }
}

/// `x` and `c`, if `value` is `x + c` without wrapping.
fn exact_offset(b: &Builder, value: Value) -> Option<(Value, i64)> {
    match b.function[value] {
        Inst::Checked(BinOp::Add, x, c) => Some((x, b.function.constant(c)?)),
        Inst::Binary(BinOp::Add, x, c)
            if Range::exact(BinOp::Add, b.range(x), b.range(c)).is_some() =>
        {
            Some((x, b.function.constant(c)?))
        }
        _ => None,
    }
}

/// `x`, if `value` is `0 - x`.
fn negation(b: &Builder, value: Value) -> Option<Value> {
    match b.function[value] {
        Inst::Binary(BinOp::Sub, zero, x) if b.function.constant(zero) == Some(0) => Some(x),
        _ => None,
    }
}

fn is_bool(b: &Builder, value: Value) -> bool {
    b.is_within(value, Range::BOOL)
}

/// A constant to go with `value`, unless it has wrapped and `value` may not.
fn merged(b: &Builder, value: Value, (number, has_wrapped): (i64, bool)) -> Option<i64> {
    (!has_wrapped || b.firm_range(value).is_some()).then_some(number)
}

fn binary(b: &mut Builder, op: BinOp, x: Value, y: Value) -> Option<Value> {
    if op.commutes() && out_of_order(b, x, y) {
        return Some(b.binary(op, y, x));
    }
    if let Some(c) = b.function.constant(y) {
        return match b.function.constant(x) {
            Some(number) => op.apply(number, c).map(|result| b.constant(result)),
            None => with_constant(b, op, x, c),
        };
    }
    match op {
        BinOp::Sub | BinOp::Xor if x == y => Some(b.constant(0)),
        BinOp::Add | BinOp::Sub => sum(b, op, x, y),
        BinOp::Mul if is_bool(b, x) && is_bool(b, y) => Some(b.binary(BinOp::And, x, y)),
        BinOp::And if x == y => Some(x),
        BinOp::And => between(b, x, y).or_else(|| between(b, y, x)),
        _ => None,
    }
}

fn sum(b: &mut Builder, op: BinOp, x: Value, y: Value) -> Option<Value> {
    let ((x0, i), (y0, j)) = (b.function.split_offset(x), b.function.split_offset(y));
    // Moving a constant outward must not make a sum wrap that did not: its range would be lost.
    let keeps_range = Range::exact(op, b.range(x), b.range(y)).is_none()
        || Range::exact(op, b.range(x0), b.range(y0)).is_some();
    // A product is ready late. An offset on the other operand is added meanwhile; outside, it would
    // wait.
    let is_product = |value| matches!(b.function[value], Inst::Binary(BinOp::Mul, _, z) if b.function.constant(z).is_none());
    let is_worthwhile = (i != 0 || j != 0) && !is_product(x) && !is_product(y);
    if is_worthwhile && keeps_range && b.firm_range(x).and(b.firm_range(y)).is_some() {
        let inner = b.binary(op, x0, y0);
        return Some(b.binary_by(BinOp::Add, inner, op.apply(i, j)?));
    }
    let opposite = if op == BinOp::Add {
        BinOp::Sub
    } else {
        BinOp::Add
    };
    if let Some(z) = negation(b, y) {
        return Some(b.binary(opposite, x, z));
    }
    negation(b, x)
        .filter(|_| op == BinOp::Add)
        .map(|z| b.binary(BinOp::Sub, y, z))
}

fn with_constant(b: &mut Builder, op: BinOp, x: Value, c: i64) -> Option<Value> {
    let power_of_two = c > 0 && c.count_ones() == 1;
    match (op, c) {
        (BinOp::Add | BinOp::Or | BinOp::Xor | BinOp::Shl | BinOp::Sar | BinOp::Shr, 0)
        | (BinOp::Mul | BinOp::Div, 1)
        | (BinOp::And, -1) => Some(x),
        (BinOp::Mul | BinOp::MulHigh | BinOp::And, 0) => Some(b.constant(0)),
        (BinOp::Sub, _) => Some(b.binary_by(BinOp::Add, x, merged(b, x, c.overflowing_neg())?)),
        (BinOp::Add, _) => {
            let (z, i) = by_constant(b, x, op)?;
            Some(b.binary_by(op, z, merged(b, z, i.overflowing_add(c))?))
        }
        (BinOp::Mul, _) => {
            let (z, factor) = by_constant(b, x, op)
                .or_else(|| Some((negation(b, x)?, -1)))
                .unwrap_or((x, 1));
            if z != x {
                return Some(b.binary_by(op, z, merged(b, z, factor.overflowing_mul(c))?));
            }
            let zero = (c == -1).then(|| b.constant(0))?;
            Some(b.binary(BinOp::Sub, zero, x))
        }
        (BinOp::Div, _) if power_of_two => {
            Some(b.binary_by(BinOp::Sar, x, c.trailing_zeros().into()))
        }
        (BinOp::Rem, _) if power_of_two => Some(b.binary_by(BinOp::And, x, c - 1)),
        (BinOp::Rem, 1..) => b.is_within(x, Range::new(0, c - 1)).then_some(x),
        (BinOp::And, 1..) => match b.function[x] {
            // The low bits of a sum or product are the same whether or not it wraps.
            Inst::Checked(inner, y, z) => {
                let wrapping = b.binary(inner, y, z);
                Some(b.binary_by(op, wrapping, c))
            }
            _ if c & c.wrapping_add(1) != 0 => None,
            _ if b.is_within(x, Range::new(0, c)) => Some(x),
            _ => within_ring(b, x, c).map(|simpler| b.binary_by(op, simpler, c)),
        },
        _ => None,
    }
}

/// Something simpler than `value` with the same bits under `mask`, which is all ones from the lowest.
fn within_ring(b: &mut Builder, value: Value, mask: i64) -> Option<Value> {
    let unmasked = |b: &Builder, it| {
        by_constant(b, it, BinOp::And)
            .filter(|inner| inner.1 & mask == mask)
            .map(|inner| inner.0)
    };
    let Inst::Binary(BinOp::Add, x, y) = b.function[value] else {
        return unmasked(b, value);
    };
    match b.function.constant(y) {
        Some(offset) if offset & mask == 0 => Some(x),
        Some(_) => unmasked(b, x).map(|x| b.binary(BinOp::Add, x, y)),
        None => None,
    }
}

/// `x ≥ low` and `x < high` as one unsigned comparison.
fn between(b: &mut Builder, first: Value, second: Value) -> Option<Value> {
    let (Inst::Compare(Cond::Ge, x, low), Inst::Compare(Cond::Lt, y, high)) =
        (b.function[first], b.function[second])
    else {
        return None;
    };
    let (low, high) = (b.function.constant(low)?, b.function.constant(high)?);
    let width = high.checked_sub(low).filter(|&width| width > 0 && x == y)?;
    let shifted = b.binary_by(BinOp::Sub, x, low);
    Some(b.compare_with(Cond::Below, shifted, width))
}

fn checked(b: &mut Builder, op: BinOp, x: Value, y: Value) -> Option<Value> {
    if op.commutes() && out_of_order(b, x, y) {
        return Some(b.emit(Inst::Checked(op, y, x)));
    }
    let offset = match (op, b.function.constant(y)) {
        (BinOp::Sub, Some(c)) => c.checked_neg().map(|c| (x, c)),
        (BinOp::Add, Some(c)) => exact_offset(b, x).and_then(|(z, i)| Some((z, i.checked_add(c)?))),
        _ => None,
    };
    if let Some((z, c)) = offset {
        let c = b.constant(c);
        return Some(b.emit(Inst::Checked(BinOp::Add, z, c)));
    }
    let fits = Range::exact(op, b.range(x), b.range(y)).is_some() || (op == BinOp::Sub && x == y);
    fits.then(|| b.binary(op, x, y))
}

fn compare(b: &mut Builder, cond: Cond, x: Value, y: Value) -> Option<Value> {
    let by_ranges = || Range::decide(cond, b.firm_range(x)?, b.firm_range(y)?);
    if let Some(holds) = if x == y {
        Some(cond.holds(0, 0))
    } else {
        by_ranges()
    } {
        return Some(b.constant(holds.into()));
    }
    match (cond, b.function.constant(x), b.function.constant(y)) {
        (Cond::Eq | Cond::Ne, ..) if out_of_order(b, x, y) => {
            Some(b.emit(Inst::Compare(cond, y, x)))
        }
        (Cond::Lt | Cond::Ge, Some(c), None) => {
            Some(b.compare_with(cond.negated(), y, c.checked_add(1)?))
        }
        (Cond::Lt | Cond::Ge, _, Some(c)) => {
            let (z, offset) = exact_offset(b, x)?;
            Some(b.compare_with(cond, z, c.checked_sub(offset)?))
        }
        (Cond::Eq | Cond::Ne, _, Some(c)) => equality(b, cond, x, c),
        _ => None,
    }
}

fn equality(b: &mut Builder, cond: Cond, x: Value, c: i64) -> Option<Value> {
    let asks_if_true = (cond == Cond::Ne) == (c == 0);
    match b.function[x] {
        _ if is_bool(b, x) && matches!(c, 0 | 1) && asks_if_true => Some(x),
        Inst::Compare(inner, y, z) if matches!(c, 0 | 1) => {
            Some(b.emit(Inst::Compare(inner.negated(), y, z)))
        }
        Inst::Binary(BinOp::Sub, y, z) | Inst::Checked(BinOp::Sub, y, z) if c == 0 => {
            Some(b.emit(Inst::Compare(cond, y, z)))
        }
        Inst::Binary(BinOp::Add, y, offset) | Inst::Checked(BinOp::Add, y, offset) => {
            Some(b.compare_with(cond, y, c.checked_sub(b.function.constant(offset)?)?))
        }
        _ => None,
    }
}

fn select(b: &mut Builder, test: Value, x: Value, y: Value) -> Option<Value> {
    if let Some(truth) = b.function.constant(test) {
        return Some(if truth != 0 { x } else { y });
    }
    let arm = |value: Value, side: usize| match b.function[value] {
        Inst::Select(inner, then, otherwise) if inner == test => [then, otherwise][side],
        _ => value,
    };
    match (arm(x, 0), arm(y, 1)) {
        (then, otherwise) if then == otherwise => Some(then),
        arms if arms != (x, y) => Some(b.emit(Inst::Select(test, arms.0, arms.1))),
        _ => None,
    }
}

fn turn(b: &mut Builder, index: Value, by: u32, size: u32) -> Option<Value> {
    match b.function[index] {
        _ if by == 0 => Some(index),
        Inst::Const(start) => {
            Some(b.constant(start.wrapping_add(by.into()).rem_euclid(size.into())))
        }
        Inst::Turn {
            index, by: first, ..
        } => Some(b.emit(Inst::Turn {
            index,
            by: (first + by) % size,
            size,
        })),
        _ => None,
    }
}
