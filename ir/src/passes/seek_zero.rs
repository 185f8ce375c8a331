//! Replaces a loop that strides over the tape to the next zero by one instruction and one check.
//!
//! ```text
//! do { p += 9; check p } while tape[p] ≠ 0     →     p = seek p, 9; check p
//! ```
//!
//! The tape has a margin of zeros at each end, which nothing writes. So the search stops there at
//! the latest, and only where it stops needs checking. Short strides are left to
//! [`skip_ahead`](super::skip_ahead), whose scan has a vector form.

use super::induction::Induction;
use crate::build::Transaction;
use crate::layout::{self, TAPE_MARGIN};
use crate::ssa::{Address, BlockId, Cond, Function, Inst, Reason, Space, Target, Terminator};

/// The longest stride that a vector scan takes.
pub const MAX_VECTOR_STRIDE: u32 = 4;
/// A seek cannot be interrupted, so it is only for tapes that it crosses in a few milliseconds.
const MAX_TAPE: i64 = 1 << 24;

/// The straight-line form of `body`, a fragment that branches to itself.
pub fn run(body: &Function) -> Option<Function> {
    let induction = Induction::new(body)?;
    let slot = Address::slot(Space::Pointer, layout::POINTER);
    let [(address, moved)] = body.stores().collect::<Vec<_>>()[..] else {
        return None;
    };
    let (pointer, stride) = body.split_offset(moved);
    let stride = i32::try_from(stride)
        .ok()
        .filter(|it| (MAX_VECTOR_STRIDE + 1..=TAPE_MARGIN).contains(&it.unsigned_abs()))?;
    let (Cond::Ne, tested, Some(zero)) = induction.comparison(induction.test, induction.stays_if)
    else {
        return None;
    };
    let Inst::Narrow(cell) = body[tested] else {
        return None;
    };
    // A round that strays further than it ends up has a check that the last position does not
    // imply.
    let checks_only_its_end = body.body(BlockId::ENTRY).all(|(_, inst)| match inst {
        Inst::Gap { low, gap, .. } => gap == if low == pointer { stride } else { -stride },
        _ => !inst.may_exit(),
    });
    let is_seek = address == slot
        && body[pointer] == Inst::Load(slot)
        && body[cell] == Inst::Load(Address::at(Space::Tape, pointer, stride))
        && body.constant(zero) == Some(0);
    if !(is_seek && checks_only_its_end) {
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
    Some(out.finish(
        body.entry().label,
        Terminator::jump(Target::Label(induction.exit)),
    ))
}
