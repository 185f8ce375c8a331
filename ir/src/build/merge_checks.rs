//! Drops a guard that earlier ones imply, and merges guards of one block on the same operands.
//!
//! ```text
//! gap v0, v1, 1, depth        gap v0, v1, 3, depth
//! v2 = add v1, -1         →   v2 = add v1, -1
//! gap v0, v2, 2, depth
//! ```
//!
//! All guards of a block resume at its label, so failing earlier changes nothing. No guard is
//! tightened across blocks: the later block might never run.

use super::Builder;
use crate::ssa::{Address, Inst, Range, Reason, Space, Value};

/// Offsets beyond this stay in their operands, so that gaps fit in 32 bits.
const MAX_OFFSET: i64 = 1 << 28;

/// Makes sure of `guard` in the builder's open block.
pub fn emit(b: &mut Builder, guard: Inst) {
    match guard {
        Inst::Guard(test, _) => {
            if b.firm_range(test).is_none_or(|range| range.contains(0)) {
                b.place(guard);
                b.learn_truth(test, true);
            }
        }
        Inst::Within {
            value,
            min,
            max,
            reason,
        } => within(b, value, Range::new(min, max), reason),
        Inst::Gap {
            low,
            high,
            gap: distance,
            reason,
        } => gap(b, low, high, distance, reason),
        _ => unreachable!("{guard:?} is no guard"),
    }
}

fn within(b: &mut Builder, value: Value, wanted: Range, reason: Reason) {
    if b.is_within(value, wanted) {
        return;
    }
    let (base, offset) = b.function.split_offset(value);
    if offset != 0
        && let (Some(min), Some(max)) = (
            wanted.min.checked_sub(offset),
            wanted.max.checked_sub(offset),
        )
    {
        within(b, base, Range::new(min, max), reason);
    } else if let Some(both) = wanted.intersect(b.range(value)) {
        let guard = b.open_guard(
            (value, None),
            Inst::Within {
                value,
                min: wanted.min,
                max: wanted.max,
                reason,
            },
        );
        if let Inst::Within { min, max, .. } = guard {
            *min = both.min;
            *max = both.max;
        }
    } else {
        let never = b.constant(0);
        b.place(Inst::Guard(never, reason));
    }
    b.learn_firm_range(value, wanted);
}

fn gap(b: &mut Builder, mut low: Value, mut high: Value, mut gap: i32, reason: Reason) {
    let ((low_base, below), (high_base, above)) =
        (b.function.split_offset(low), b.function.split_offset(high));
    if [gap.into(), below, above]
        .iter()
        .all(|offset| (-MAX_OFFSET..MAX_OFFSET).contains(offset))
    {
        low = low_base;
        high = high_base;
        gap += (below - above) as i32;
    }
    // A pointer that was stored, and so any that is loaded or carried, lies within its bounds.
    let is_bound = |it| {
        matches!(
            b.function[it],
            Inst::Const(0)
                | Inst::Load(Address {
                    space: Space::Bound,
                    ..
                })
        )
    };
    let is_pointer = |it| {
        matches!(
            b.function[it],
            Inst::Param
                | Inst::Load(Address {
                    space: Space::Pointer,
                    ..
                })
        )
    };
    let in_order =
        low == high || (is_bound(low) && is_pointer(high)) || (is_pointer(low) && is_bound(high));
    if b.known_gap(low, high)
        .or(in_order.then_some(0))
        .is_some_and(|known| known >= gap)
    {
        return;
    }
    if let Inst::Gap { gap: open, .. } = b.open_guard(
        (low, Some(high)),
        Inst::Gap {
            low,
            high,
            gap,
            reason,
        },
    ) {
        *open = gap;
    }
    b.learn_gap(low, high, gap);
}
