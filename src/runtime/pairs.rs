//! Pairs of stacks, within the limit on memory.

use esojit_ir::code::ListId;
use esojit_ir::integer::Int;
use esojit_ir::layout::{PAIR_MARGIN, PAIRS, PairId};

use super::Runtime;

/// The fuel for changing a gap, besides one for each value that moves; and for a push or a pop by
/// the careful evaluator.
const RESEAT_COST: usize = 2048;
const STEP_COST: usize = 64;

impl Runtime<'_> {
    /// Joins two stacks that are in no pair, if they hold only words and the limits allow.
    pub fn join(&mut self, lists: [ListId; 2]) -> Option<PairId> {
        let pair = PairId((0..PAIRS).find(|&it| self.arena.pairs().0[it].is_none())? as u8);
        self.join_as(pair, lists).map(|()| pair)
    }

    fn join_as(&mut self, pair: PairId, lists: [ListId; 2]) -> Option<()> {
        let total = self.length(lists[0]) + self.length(lists[1]);
        self.charge(pair, total);
        lists
            .into_iter()
            .try_for_each(|list| self.rearrange_for(list, total).ok())?;
        self.arena.join(pair, lists)
    }

    pub(super) fn part_all(&mut self) {
        self.arena
            .pairs()
            .iter()
            .for_each(|(pair, _)| self.arena.part(pair));
    }

    /// Makes the gap of `pair` `gap`, or else parts it.
    pub fn reseat(&mut self, pair: PairId, gap: i32) {
        let Some(lists) = self.arena.pairs().0[usize::from(pair.0)] else {
            return;
        };
        let moved = self.arena.reseat(pair, gap).or_else(|| {
            // Joined afresh, it has room on both sides.
            self.arena.part(pair);
            self.join_as(pair, lists)?;
            self.arena.reseat(pair, gap)
        });
        match moved {
            Some(moved) => self.charge(pair, RESEAT_COST + moved),
            None => self.arena.part(pair),
        }
    }

    /// Pushes onto a list that is in a pair. If that cannot be, it is in none afterwards.
    pub(super) fn push_if_paired(&mut self, list: ListId, value: Int) -> Option<()> {
        let (pair, _) = self.arena.pairs().find(list)?;
        self.pair_costs[usize::from(pair.0)] += STEP_COST as i64;
        if value.high != 0 {
            self.arena.part(pair);
        } else if !self.arena.words().has_room(list) {
            self.reseat(pair, PAIR_MARGIN as i32);
        }
        self.arena.pairs().find(list)?;
        self.arena.words().push(list, value.low)
    }

    fn charge(&mut self, pair: PairId, fuel: usize) {
        self.pair_costs[usize::from(pair.0)] += fuel as i64;
        *self.arena.fuel() -= fuel as i64;
    }
}
