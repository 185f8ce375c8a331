//! Chooses the gap that each fragment expects of a [pair](crate::layout::PairSlots) of stacks.
//!
//! Any choice is right, since the runtime makes the gap what a fragment wants. But that may move a
//! whole stack, so one fragment should leave what the next expects.

use rustc_hash::FxHashMap;

use crate::code::Label;
use crate::layout::{PAIRS, PairId, Pairs};
use crate::passes::join_stacks;
use crate::ssa::Function;

/// A gap that has only been seen is taken up if it is no further from zero than this.
const MAX_SEEN: i64 = 8;

#[derive(Clone, Copy)]
struct Seat {
    gap: i32,
    /// The fragment moves values that stay in place with just this gap.
    is_own: bool,
}

/// The choices for one set of pairs.
#[derive(Default)]
pub struct Seating {
    /// For the fragments that touch a pair.
    seats: FxHashMap<(Label, PairId), Seat>,
    /// What the last fragment that leads to a label leaves.
    handed_on: FxHashMap<(Label, PairId), i32>,
    /// The gaps as the run has them now.
    pub seen: [i64; PAIRS],
}

impl Seating {
    /// The gap that the fragments at `label` want, if they touch `pair`.
    pub fn seat(&self, label: Label, pair: PairId) -> Option<i32> {
        self.seats.get(&(label, pair)).map(|seat| seat.gap)
    }

    /// Has `label` want this `gap` from now on, unless it has cause for its own. Says whether it does.
    pub fn give_in(&mut self, label: Label, pair: PairId, gap: i64) -> bool {
        let seat = self
            .seats
            .get_mut(&(label, pair))
            .filter(|seat| !seat.is_own && gap.abs() <= MAX_SEEN);
        seat.map(|seat| seat.gap = gap as i32).is_some()
    }

    /// `fragment` for `pairs`, unless it has no such form. The inner `None` means that it is the same.
    pub(crate) fn join(&mut self, fragment: &Function, pairs: Pairs) -> Option<Option<Function>> {
        let label = fragment.entry().label;
        let mut joined = None;
        for (pair, lists) in pairs.iter() {
            let mut gap = self.handed_on.get(&(label, pair)).copied();
            let so_far = joined.as_ref().unwrap_or(fragment);
            if join_stacks::touches(so_far, lists) {
                let seat = self.seats.entry((label, pair)).or_insert_with(|| {
                    let crossings = join_stacks::crossings(so_far).into_iter();
                    let own = crossings
                        .filter(|it| it.lists.iter().all(|list| lists.contains(list)))
                        .map(|it| it.seat)
                        .rfind(|seat| join_stacks::SEATS.contains(seat));
                    let seen =
                        Some(self.seen[usize::from(pair.0)]).filter(|it| it.abs() <= MAX_SEEN);
                    Seat {
                        gap: own.or(gap).unwrap_or(seen.unwrap_or(0) as i32),
                        is_own: own.is_some(),
                    }
                });
                let (function, left) = join_stacks::run(so_far, pair, lists, seat.gap)?;
                (joined, gap) = (Some(function), Some(left));
            }
            let successors = fragment
                .entry()
                .terminator
                .edges
                .iter()
                .filter_map(|edge| edge.label());
            self.handed_on
                .extend(successors.filter_map(|next| Some(((next, pair), gap?))));
        }
        Some(joined)
    }
}
