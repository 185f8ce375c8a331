//! The lists' part of the arena: their bounds, and where their integers past a word lie.
//!
//! A list has a few such integers *apart*, behind its barrier, so that code on words pays nothing
//! for them. Once they are common it is *mixed*: each value has a high word, and there is no
//! barrier.

use std::collections::VecDeque;
use std::ops::Range;

use esojit_ir::code::{ListId, ListSet};
use esojit_ir::integer::Int;
use esojit_ir::layout::{self, MAX_INDEX};

use super::{Arena, Contents};
use crate::outcome::Limit;
use crate::runtime::{Stop, system_can_spare};

/// What a list has besides its words.
#[derive(Clone, Default)]
pub(super) struct Wide {
    /// Unless it is mixed: the index and the high word of each value that has one, in order.
    apart: VecDeque<(usize, i64)>,
    /// If it is: a high word for each place of its room.
    highs: Vec<i64>,
}

/// Stacks and queues. Each has its room somewhere in the heap.
impl Arena {
    #[inline]
    pub const fn is_stack(&self, list: ListId) -> bool {
        !matches!(self.contents, Contents::Lists(queues) if queues >> list.0 & 1 != 0)
    }

    #[inline]
    fn slots(&self, list: ListId) -> layout::ListSlots {
        assert!(matches!(self.contents, Contents::Lists(_)) && u32::from(list.0) < layout::LISTS);
        layout::list(list)
    }

    #[inline]
    pub fn heap(&mut self) -> &mut [i64] {
        assert!(!self.is_tape());
        &mut self.words[layout::HEAP as usize..]
    }

    /// Makes the heap `wanted` words long, or as nearly as the system allows but `needed` at least.
    /// Returns how long it has made it.
    pub fn reserve(&mut self, needed: usize, wanted: usize) -> Result<usize, Stop> {
        self.words.reserve_up_to(needed, wanted)
    }

    /// Zeroes words of the heap, and gives their pages back to the system if they are many.
    pub fn clear(&mut self, words: Range<usize>) {
        self.words.clear(words);
    }

    /// Where a list's values are.
    #[inline]
    pub fn filled(&self, list: ListId) -> Range<usize> {
        let slots = layout::list(list);
        self.index(slots.front)..self.index(slots.back)
    }

    /// Where they may be.
    #[inline]
    pub fn room(&self, list: ListId) -> Range<usize> {
        let slots = layout::list(list);
        self.index(slots.origin)..self.index(slots.limit)
    }

    #[inline]
    pub(super) fn set_filled(&mut self, list: ListId, filled: Range<usize>) {
        let slots = self.slots(list);
        let room = self.room(list);
        assert!([room.start, filled.start, filled.end, room.end].is_sorted());
        self.set_index(slots.front, filled.start);
        self.set_index(slots.back, filled.end);
        if self.is_stack(list) && self.index(slots.barrier) > filled.end {
            self.set_index(slots.barrier, filled.end);
        }
    }

    /// Says that a list's words have moved to lie from `front` on in `room`, which has been
    /// [prepared](Self::prepare_room).
    pub fn set_room(&mut self, list: ListId, room: Range<usize>, front: usize) {
        let slots = self.slots(list);
        let old = self.filled(list);
        let old_origin = self.room(list).start;
        let filled = front..front + old.len();
        assert!(
            [
                room.start,
                filled.start,
                filled.end,
                room.end,
                self.heap().len()
            ]
            .is_sorted()
        );
        let Wide { apart, highs } = &mut self.wide[usize::from(list.0)];
        apart
            .iter_mut()
            .for_each(|entry| entry.0 = entry.0 - old.start + front);
        if self.mixed.contains(list) {
            assert!(room.len() <= highs.len());
            let from = old.start - old_origin..old.end - old_origin;
            let to = front - room.start..filled.end - room.start;
            highs.copy_within(from.clone(), to.start);
            from.filter(|at| !to.contains(at))
                .for_each(|at| highs[at] = 0);
            highs.truncate(room.len());
            highs.shrink_to_fit();
        }
        self.set_index(slots.origin, room.start);
        self.set_index(slots.limit, room.end);
        self.set_filled(list, filled);
        self.place_barrier(list);
        self.place_highs(list);
    }

    /// Keeps fast code from popping the next value that lies apart.
    pub(super) fn place_barrier(&mut self, list: ListId) {
        let apart = &self.wide[usize::from(list.0)].apart;
        let barrier = match self.is_stack(list) {
            true => apart
                .back()
                .map_or(self.room(list).start, |entry| entry.0 + 1)
                .clamp(self.room(list).start, self.filled(list).end),
            false => apart.front().map_or(MAX_INDEX as usize, |entry| entry.0),
        };
        self.set_index(self.slots(list).barrier, barrier);
    }
}

/// Values of any size.
impl Arena {
    pub const fn mixed(&self) -> ListSet {
        self.mixed
    }

    /// The lists that have held an integer past a word.
    pub const fn widened(&self) -> ListSet {
        self.widened
    }

    /// The bytes that high words take.
    pub fn high_bytes(&self) -> usize {
        let bytes = |wide: &Wide| {
            8 * wide.highs.capacity() + size_of::<(usize, i64)>() * wide.apart.capacity()
        };
        self.widened
            .iter()
            .map(|list| bytes(&self.wide[usize::from(list.0)]))
            .sum()
    }

    pub fn count_apart(&self, list: ListId) -> usize {
        self.wide[usize::from(list.0)].apart.len()
    }

    /// The value at `index`, which the list must hold.
    pub fn value(&mut self, list: ListId, index: usize) -> Int {
        let Wide { apart, highs } = &self.wide[usize::from(list.0)];
        let high = match self.mixed.contains(list) {
            true => highs[index - self.room(list).start],
            false => apart
                .binary_search_by_key(&index, |it| it.0)
                .map_or(0, |at| apart[at].1),
        };
        Int {
            low: self.heap()[index],
            high,
        }
    }

    /// Takes the next value, if there is one.
    #[inline]
    pub fn pop(&mut self, list: ListId) -> Option<Int> {
        let mut filled = self.filled(list);
        let is_stack = self.is_stack(list);
        let index = if is_stack {
            filled.next_back()
        } else {
            filled.next()
        }?;
        self.set_filled(list, filled);
        let mut value = Int::word(self.heap()[index]);
        if !self.widened.contains(list) {
            return Some(value);
        }
        let origin = self.room(list).start;
        let Wide { apart, highs } = &mut self.wide[usize::from(list.0)];
        if self.mixed.contains(list) {
            value.high = std::mem::take(&mut highs[index - origin]);
        } else {
            let is_there = |entry: &mut (usize, i64)| entry.0 == index;
            let entry = if is_stack {
                apart.pop_back_if(is_there)
            } else {
                apart.pop_front_if(is_there)
            };
            value.high = entry.map_or(0, |entry| entry.1);
            self.place_barrier(list);
        }
        Some(value)
    }

    /// Adds a value at the back or at the front, where there must be room.
    #[inline]
    pub fn push(&mut self, list: ListId, value: Int, to_front: bool) {
        let Range { start, end } = self.filled(list);
        let index = if to_front { start.wrapping_sub(1) } else { end };
        self.set_filled(list, if to_front { index..end } else { start..end + 1 });
        self.heap()[index] = value.low;
        if value.high == 0 {
            return;
        }
        self.widened.set(list, true);
        let origin = self.room(list).start;
        let Wide { apart, highs } = &mut self.wide[usize::from(list.0)];
        match (self.mixed.contains(list), to_front) {
            (true, _) => highs[index - origin] = value.high,
            (_, true) => apart.push_front((index, value.high)),
            _ => apart.push_back((index, value.high)),
        }
        self.place_barrier(list);
    }

    /// Gives a list high words. Code that was made without them would no longer keep its values
    /// right.
    pub fn mix(&mut self, list: ListId) -> Result<(), Stop> {
        let room = self.room(list);
        self.grow_highs(list, room.len())?;
        let Wide { apart, highs } = &mut self.wide[usize::from(list.0)];
        std::mem::take(apart)
            .into_iter()
            .for_each(|(index, high)| highs[index - room.start] = high);
        self.mixed.set(list, true);
        self.widened.set(list, true);
        self.place_barrier(list);
        Ok(())
    }

    /// Takes them away again, if no more than `most` of its values need one. Code that was proved
    /// with them must not run after that.
    pub fn unmix(&mut self, list: ListId, most: usize) {
        let origin = self.room(list).start;
        let wide = &mut self.wide[usize::from(list.0)];
        let needed = (origin..)
            .zip(wide.highs.iter().copied())
            .filter(|entry| entry.1 != 0);
        let apart: VecDeque<_> = needed.take(most + 1).collect();
        if !self.mixed.contains(list) || apart.len() > most {
            return;
        }
        self.widened.set(list, !apart.is_empty());
        self.mixed.set(list, false);
        *wide = Wide {
            apart,
            highs: Vec::new(),
        };
        self.place_barrier(list);
    }

    /// Makes sure that a list can be given a room of `size`.
    pub fn prepare_room(&mut self, list: ListId, size: usize) -> Result<(), Stop> {
        if self.mixed.contains(list) {
            self.grow_highs(list, size)
        } else {
            Ok(())
        }
    }

    fn grow_highs(&mut self, list: ListId, size: usize) -> Result<(), Stop> {
        let highs = &mut self.wide[usize::from(list.0)].highs;
        if let more @ 1.. = size.saturating_sub(highs.len()) {
            if !system_can_spare(8 * size) {
                return Err(Stop::Limit(Limit::SystemMemory));
            }
            highs.reserve_exact(more);
            highs.resize(size, 0);
        }
        self.place_highs(list);
        Ok(())
    }

    pub(super) fn place_highs(&mut self, list: ListId) {
        let origin = self.room(list).start;
        let first = self.wide[usize::from(list.0)]
            .highs
            .as_mut_ptr()
            .expose_provenance();
        self.set_index(layout::highs(list), first.wrapping_sub(8 * origin));
    }

    /// Marks every big integer that a list holds. Returns how many places it has looked at.
    pub(super) fn mark_lists(&mut self) -> usize {
        let mut places = 0;
        for list in self.widened.iter() {
            let filled = self.filled(list);
            let origin = self.room(list).start;
            let Wide { apart, highs } = &self.wide[usize::from(list.0)];
            let highs = highs
                .get(filled.start - origin..filled.end - origin)
                .unwrap_or_default();
            places += apart.len() + highs.len();
            for (index, high) in filled
                .zip(highs.iter().copied())
                .chain(apart.iter().copied())
            {
                if high == Int::BIG {
                    self.integers.mark(Int {
                        low: self.words[layout::HEAP as usize + index],
                        high,
                    });
                }
            }
        }
        places
    }
}
