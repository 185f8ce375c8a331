//! Joins two stacks in one buffer, and parts them again. See [`layout::PairSlots`].
//!
//! The buffer lies in the left stack's room. Each room could hold all of it, so parting cannot fail.

use std::ops::Range;

use esojit_ir::code::ListId;
use esojit_ir::layout::{self, PAIR_MARGIN, PairId, Pairs};

use super::Arena;

const MARGIN: usize = PAIR_MARGIN as usize;
/// A buffer can grow by this much at least, on each side, when it is made.
const MIN_SLACK: usize = 4 * MARGIN;

/// The rooms of a pair's two stacks.
pub(super) type Rooms = [Range<usize>; 2];

/// Where a pair's stacks lie: `low..cursor`, and `cursor + gap..high` with its top first.
struct Extent {
    low: usize,
    cursor: usize,
    gap: isize,
    high: usize,
}

impl Extent {
    const fn right(&self) -> Range<usize> {
        self.cursor.wrapping_add_signed(self.gap)..self.high
    }
}

impl Arena {
    #[inline]
    pub const fn pairs(&self) -> Pairs {
        self.pairs
    }

    pub fn gap(&self, pair: PairId) -> i64 {
        self.words[layout::pair(pair).gap as usize]
    }

    fn extent(&self, pair: PairId) -> Extent {
        let slots = layout::pair(pair);
        Extent {
            low: self.index(slots.start) + MARGIN,
            cursor: self.index(slots.cursor),
            gap: self.gap(pair) as isize,
            high: self.index(slots.end) - MARGIN,
        }
    }

    /// All that a pair's buffer may cover.
    fn span(&self, pair: PairId) -> Range<usize> {
        let [left, right] = &self.pair_rooms[usize::from(pair.0)];
        left.start..left.start + left.len().min(right.len())
    }

    fn set_extent(
        &mut self,
        pair: PairId,
        Extent {
            low,
            cursor,
            gap,
            high,
        }: Extent,
    ) {
        let (slots, span) = (layout::pair(pair), self.span(pair));
        assert!([span.start, low - MARGIN, cursor, high + MARGIN, span.end].is_sorted());
        self.set_index(slots.start, low - MARGIN);
        self.set_index(slots.cursor, cursor);
        self.set_index(slots.end, high + MARGIN);
        self.words[slots.gap as usize] = gap as i64;
    }

    /// Joins two stacks of words that are in no pair, if their rooms are large enough.
    pub fn join(&mut self, pair: PairId, lists: [ListId; 2]) -> Option<()> {
        let is_free = |list| self.is_stack(list) && self.pairs.find(list).is_none();
        assert!(
            self.pairs.0[usize::from(pair.0)].is_none()
                && lists[0] != lists[1]
                && lists.into_iter().all(is_free)
        );
        if lists
            .iter()
            .any(|&list| self.mixed.contains(list) || self.count_apart(list) > 0)
        {
            return None;
        }
        let [left, right] = lists.map(|list| self.filled(list));
        self.pair_rooms[usize::from(pair.0)] = lists.map(|list| self.room(list));
        let span = self.span(pair);
        let slack = span
            .len()
            .checked_sub(left.len() + right.len() + 2 * (MARGIN + MIN_SLACK))?;
        let low = span.start + MARGIN + MIN_SLACK + slack / 2;
        let (cursor, high) = (low + left.len(), low + left.len() + right.len());
        self.heap().copy_within(left, low);
        self.heap().copy_within(right, cursor);
        self.heap()[cursor..high].reverse();
        self.set_extent(
            pair,
            Extent {
                low,
                cursor,
                gap: 0,
                high,
            },
        );
        for list in lists {
            let origin = self.room(list).start;
            self.place_list(list, origin..origin, 0);
        }
        self.pairs.0[usize::from(pair.0)] = Some(lists);
        Some(())
    }

    /// Gives each stack of a pair its own room again.
    pub fn part(&mut self, pair: PairId) {
        let Some(lists) = self.pairs.0[usize::from(pair.0)].take() else {
            return;
        };
        let (extent, tops) = (self.extent(pair), self.left_tops(pair));
        let [left_room, right_room] = self.pair_rooms[usize::from(pair.0)].clone();
        let (left, right) = (extent.low..extent.cursor, extent.right());
        let heap = self.heap();
        heap.copy_within(right.clone(), right_room.start);
        heap[right_room.start..][..right.len()].reverse();
        heap[left.end - MARGIN..left.end].copy_from_slice(&tops);
        heap.copy_within(left.clone(), left_room.start);
        self.place_list(lists[0], left_room, left.len());
        self.place_list(lists[1], right_room, right.len());
        let slots = layout::pair(pair);
        [slots.start, slots.cursor, slots.end]
            .into_iter()
            .for_each(|slot| self.set_index(slot, 0));
    }

    /// Gives a stack of words this room, with so many values at its start.
    fn place_list(&mut self, list: ListId, room: Range<usize>, length: usize) {
        let slots = layout::list(list);
        self.set_index(slots.origin, room.start);
        self.set_index(slots.limit, room.end);
        self.set_filled(list, room.start..room.start + length);
        self.place_barrier(list);
    }

    /// The top of the left stack, as far as it could overlap the right. Some may lie below its bottom.
    fn left_tops(&mut self, pair: PairId) -> [i64; MARGIN] {
        let mut words = self.words();
        std::array::from_fn(|at| *words.left_of_cursor(pair, MARGIN - at))
    }

    /// Makes a pair's gap `gap`, by moving its shorter stack, if there is room for that. Returns how
    /// many values have moved.
    pub fn reseat(&mut self, pair: PairId, gap: i32) -> Option<usize> {
        assert!(self.pairs.0[usize::from(pair.0)].is_some() && gap >= -(MARGIN as i32));
        let (old, tops, span) = (self.extent(pair), self.left_tops(pair), self.span(pair));
        let (left, right) = (old.low..old.cursor, old.right());
        let (gap, wider) = (gap as isize, gap as isize - old.gap);
        let new = if left.len() < right.len() {
            let low = old
                .low
                .checked_add_signed(-wider)
                .filter(|&low| low >= span.start + MARGIN)?;
            self.heap()
                .copy_within(old.low..old.low.max(old.cursor - MARGIN), low);
            Extent {
                low,
                cursor: low + left.len(),
                gap,
                ..old
            }
        } else {
            let high = old
                .high
                .checked_add_signed(wider)
                .filter(|&high| high + MARGIN <= span.end)?;
            self.heap().copy_within(right.clone(), high - right.len());
            Extent { gap, high, ..old }
        };
        self.set_extent(pair, new);
        let mut words = self.words();
        (0..MARGIN).for_each(|at| *words.left_of_cursor(pair, MARGIN - at) = tops[at]);
        Some(left.len().min(right.len()))
    }
}
