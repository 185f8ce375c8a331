//! Replaces a loop that strides over a tape or an array to the next zero by one instruction and one check.
//!
//! ```text
//! do { p += 9; check p } while tape[p] ≠ 0     →     p = seek p, 9; check p
//! ```
//!
//! Both have a margin of zeros at each end, which nothing writes. So the search stops there at
//! the latest, and only where it stops needs checking. Short strides are left to
//! [`skip_ahead`](super::skip_ahead), whose scan has a vector form.

use super::close_loops::inverse;
use super::count_steps::{self, STEPS};
use super::induction::Induction;
use crate::build::Transaction;
use crate::layout;
use crate::ssa::{
    Address, BinOp, BlockId, Cond, Function, Inst, Reason, Space, Target, Terminator, Value,
};

/// The longest stride that a vector scan takes.
pub const MAX_VECTOR_STRIDE: u32 = 4;
/// A seek cannot be interrupted, so it is only for tapes that it crosses in a few milliseconds.
const MAX_TAPE: i64 = 1 << 24;

/// The straight-line form of `body`, a fragment that branches to itself.
pub fn run(body: &Function) -> Option<Function> {
    let induction = Induction::new(body)?;
    let toll = count_steps::toll(body)?;
    let [(slot, moved)] = body.stores().filter(|it| it.0 != STEPS).collect::<Vec<_>>()[..] else {
        return None;
    };
    let (pointer, stride) = body.split_offset(moved);
    let (Cond::Ne, tested, Some(zero)) = induction.comparison(induction.test, induction.stays_if)
    else {
        return None;
    };
    let (cell, space) = match body[tested] {
        Inst::Narrow(cell) => (cell, Space::Tape),
        _ => (tested, Space::Cells),
    };
    let strides = MAX_VECTOR_STRIDE + 1..=space.margin();
    let stride = i32::try_from(stride)
        .ok()
        .filter(|it| strides.contains(&it.unsigned_abs()))?;
    let Inst::Load(Address { offset, .. }) = body[cell] else {
        return None;
    };
    let is_seek = body[pointer] == Inst::Load(slot)
        && body[cell] == Inst::Load(Address::at(space, pointer, offset))
        && body.constant(zero) == Some(0);
    let mut out = match space {
        _ if !is_seek => None,
        Space::Tape => on_tape(body, slot, pointer, stride).filter(|_| offset == stride),
        _ => in_array(body, slot, pointer, stride, offset),
    }?;
    if toll != 0 {
        // The distance is a multiple of the stride, so its inverse divides.
        let first = out.loaded(slot)?;
        let last = out.load(slot);
        let (b, zeros) = (&mut out.builder, stride.trailing_zeros());
        let distance = b.binary(BinOp::Sub, last, first);
        let shifted = b.binary_by(BinOp::Sar, distance, zeros.into());
        let factor = inverse((stride >> zeros).into()).wrapping_mul(toll);
        let commands = b.binary_by(BinOp::Mul, shifted, factor);
        count_steps::pay(&mut out, commands);
    }
    Some(out.finish(
        body.entry().label,
        Terminator::jump(Target::Label(induction.exit)),
    ))
}

/// The rounds of a loop that tests `offset` cells from the `pointer` that it keeps in `slot`.
///
/// If the first and the last pass the check, so do all between. So the seek's result counts only if
/// it has stayed within the window, where memory is up to date.
fn in_array(
    body: &Function,
    slot: Address,
    pointer: Value,
    stride: i32,
    offset: i32,
) -> Option<Transaction> {
    let checks = body
        .body(BlockId::ENTRY)
        .map(|it| it.1)
        .filter(|inst| inst.may_exit());
    let [check @ Inst::Within { value, .. }] = checks.collect::<Vec<_>>()[..] else {
        return None;
    };
    if value != pointer || slot.space != Space::Var {
        return None;
    }
    let mut out = Transaction::new(16);
    let first = out.load(slot);
    out.emit(check.map(|_| first));
    let from = out
        .builder
        .binary_by(BinOp::Add, first, (offset - stride).into());
    let found = out.emit(Inst::Seek {
        space: Space::Cells,
        from,
        stride,
    });
    let last = out.builder.binary_by(BinOp::Add, found, (-offset).into());
    out.emit(check.map(|_| last));
    let moved = out.builder.binary_by(BinOp::Add, last, stride.into());
    out.store(slot, moved);
    Some(out)
}

fn on_tape(body: &Function, slot: Address, pointer: Value, stride: i32) -> Option<Transaction> {
    // A round that strays further than it ends up has a check that the last position does not
    // imply.
    let checks_only_its_end = body.body(BlockId::ENTRY).all(|(_, inst)| match inst {
        Inst::Gap { low, gap, .. } => gap == if low == pointer { stride } else { -stride },
        _ => !inst.may_exit(),
    });
    if !checks_only_its_end || slot != Address::slot(Space::Pointer, layout::POINTER) {
        return None;
    }

    let mut out = Transaction::new(16);
    let start = out.load(slot);
    let last = out.load(Address::slot(Space::Bound, layout::TAPE_LAST));
    out.emit(Inst::Within {
        value: last,
        min: 0,
        max: MAX_TAPE,
        reason: Reason::Bounds,
    });
    let found = out.emit(Inst::Seek {
        space: Space::Tape,
        from: start,
        stride,
    });
    let first = out.builder.constant(0);
    out.emit(match stride > 0 {
        true => Inst::Gap {
            low: found,
            high: last,
            gap: 0,
            reason: Reason::Capacity,
        },
        false => Inst::Gap {
            low: first,
            high: found,
            gap: 0,
            reason: Reason::Bounds,
        },
    });
    out.store(slot, found);
    Some(out)
}
