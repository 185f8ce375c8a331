//! Stacks and queues.
//!
//! A list's words lie in a row in the heap; a queue slides along its room, and is moved back when
//! it reaches the end. A big integer's word is unused: the integer lies in a side table, and the
//! list's barrier keeps fast code from reaching that place.

use std::collections::VecDeque;
use std::ops::Range;

use dashu_int::IBig;
use esojit_ir::code::{ListId, ListKind};
use esojit_ir::layout::{self, ListSlots, MAX_INDEX};

use super::int::{Int, footprint};
use super::{Runtime, Stop};
use crate::Limit;

/// Fast code checks a whole fragment's pushes at once, so lists are kept this far from full.
const HEADROOM: usize = 256;
/// What a list gets besides twice its length. A queue is moved back after sliding about this far.
const SLACK: usize = 2048;
/// Rooms lie this many words apart, so that the tops of different stacks fall in different cache sets.
const STAGGER: usize = 40;
/// A large list is moved in pieces of this many words, each freed before the next is copied.
const MOVE_PIECE: usize = 1 << 20;

/// A list's big integers by index, in order.
type Bigs = VecDeque<(usize, IBig)>;

pub struct List {
    kind: ListKind,
    slots: ListSlots,
    bigs: Bigs,
    /// Where its part of the heap ends. Its limit may stop short of that, to keep within the budget.
    reserved_end: usize,
}

impl Runtime<'_> {
    pub(super) fn add_list(&mut self, kind: ListKind) {
        let id = ListId(self.lists.len() as u8);
        self.lists.push(List { kind, slots: layout::list(id), bigs: VecDeque::new(), reserved_end: 0 });
        self.place_barrier(id);
    }

    #[inline]
    fn list(&mut self, id: ListId) -> &mut List {
        &mut self.lists[usize::from(id.0)]
    }

    #[inline]
    fn filled(&self, id: ListId) -> Range<usize> {
        self.arena.index(layout::list(id).front)..self.arena.index(layout::list(id).back)
    }

    fn room(&self, id: ListId) -> Range<usize> {
        self.arena.index(layout::list(id).origin)..self.arena.index(layout::list(id).limit)
    }

    #[inline]
    pub fn length(&self, id: ListId) -> usize {
        self.filled(id).len()
    }

    pub fn is_stack(&self, id: ListId) -> bool {
        self.lists[usize::from(id.0)].kind == ListKind::Stack
    }

    fn place_barrier(&mut self, id: ListId) {
        let (origin, list) = (self.room(id).start, self.list(id));
        let barrier = match list.kind {
            ListKind::Stack => list.bigs.back().map_or(origin as i64, |big| big.0 as i64 + 1),
            ListKind::Queue => list.bigs.front().map_or(MAX_INDEX, |big| big.0 as i64),
        };
        self.arena[layout::list(id).barrier as usize] = barrier;
    }

    /// Takes the next value, or gives 0 if there is none.
    #[inline]
    pub fn pop(&mut self, id: ListId) -> Int {
        let (mut filled, list) = (self.filled(id), &mut self.lists[usize::from(id.0)]);
        let is_stack = list.kind == ListKind::Stack;
        let Some(index) = (if is_stack { filled.next_back() } else { filled.next() }) else {
            return Int::Small(0);
        };
        self.arena.set_index(list.slots.front, filled.start);
        self.arena.set_index(list.slots.back, filled.end);
        let is_there = |big: &mut (usize, IBig)| big.0 == index;
        match if is_stack { list.bigs.pop_back_if(is_there) } else { list.bigs.pop_front_if(is_there) } {
            None => Int::Small(self.arena.heap()[index]),
            Some((_, big)) => {
                self.budget.integers -= footprint(&big);
                self.place_barrier(id);
                Int::Big(big)
            }
        }
    }

    #[inline]
    pub fn push(&mut self, id: ListId, value: Int) -> Result<(), Stop> {
        self.admit(&value)?;
        if self.filled(id).end == self.room(id).end {
            self.rearrange(id)?;
        }
        let index = self.filled(id).end;
        self.put(id, index, value, VecDeque::push_back)?;
        self.arena.set_index(layout::list(id).back, index + 1);
        Ok(())
    }

    /// Puts `value` where the next pop takes it from.
    #[inline]
    pub fn unpop(&mut self, id: ListId, value: Int) -> Result<(), Stop> {
        if self.is_stack(id) {
            return self.push(id, value);
        }
        self.admit(&value)?;
        if self.filled(id).start == self.room(id).start {
            self.rearrange(id)?;
        }
        let index = self.filled(id).start - 1;
        self.put(id, index, value, VecDeque::push_front)?;
        self.arena.set_index(layout::list(id).front, index);
        Ok(())
    }

    #[inline]
    fn admit(&mut self, value: &Int) -> Result<(), Stop> {
        match value {
            Int::Small(_) => Ok(()),
            Int::Big(big) => self.admit_integer(footprint(big), 0),
        }
    }

    #[inline]
    fn put(
        &mut self,
        id: ListId,
        index: usize,
        value: Int,
        add: fn(&mut Bigs, (usize, IBig)),
    ) -> Result<(), Stop> {
        match value {
            Int::Small(word) => self.arena.heap()[index] = word,
            Int::Big(big) => {
                self.list(id).bigs.try_reserve(1).map_err(|_| Stop::Limit(Limit::SystemMemory))?;
                self.budget.integers += footprint(&big);
                add(&mut self.list(id).bigs, (index, big));
                self.place_barrier(id);
            }
        }
        Ok(())
    }

    /// The values at `places` of a list, counted from its bottom or front.
    pub fn values(&self, id: ListId, places: Range<usize>) -> impl Iterator<Item = Int> {
        let (start, bigs) = (self.filled(id).start, &self.lists[usize::from(id.0)].bigs);
        places.map(move |place| match bigs.binary_search_by_key(&(start + place), |big| big.0) {
            Ok(at) => Int::Big(bigs[at].1.clone()),
            Err(_) => Int::Small(self.arena[layout::HEAP as usize + start + place]),
        })
    }

    pub(super) fn make_room_in_lists(&mut self) -> bool {
        let mut any = false;
        for id in (0..self.lists.len() as u8).map(ListId) {
            let is_cramped = |this: &Self| {
                let (filled, room) = (this.filled(id), this.room(id));
                let is_queue = !this.is_stack(id);
                room.end - filled.end < HEADROOM || (is_queue && filled.start - room.start < HEADROOM)
            };
            // Near the limit the command level takes over, and uses up the last of the room.
            if !self.room(id).is_empty() && is_cramped(self) && self.budget.spare() >= 8 * SLACK {
                any |= self.rearrange(id).is_ok() && !is_cramped(self);
            }
        }
        any
    }

    /// Makes room at the back of a list, and at the front too if it is a queue.
    #[cold]
    fn rearrange(&mut self, id: ListId) -> Result<(), Stop> {
        let (length, is_queue) = (self.length(id), !self.is_stack(id));
        let wanted = 2 * length + SLACK;
        if self.room(id).len() < wanted - length / 4 && self.room(id).len() + self.budget.spare() / 8 < wanted
        {
            self.reclaim(Some(id));
        }
        let (old, spare) = (self.room(id), self.budget.spare() / 8);
        let size = if old.len() >= wanted - length / 4 {
            old.len()
        } else {
            wanted.min(old.len() + spare - spare / 8)
        };
        if size < length + 2 {
            return Err(Stop::Limit(Limit::Memory));
        }
        let heap_end = self.lists.iter().map(|list| list.reserved_end).max().unwrap_or(0);
        let reserved_end = self.list(id).reserved_end;
        let stays = old.start + size <= reserved_end || reserved_end == heap_end;
        let origin = if stays { old.start } else { heap_end + STAGGER };
        if origin + size > reserved_end {
            self.arena.reserve(origin + wanted.max(size))?;
            self.budget.forget_probe();
            self.list(id).reserved_end = origin + wanted.max(size);
        }
        let ahead = if is_queue { ((size - length) / 2).min(2 * HEADROOM + length / 8) } else { 0 };
        self.relocate(id, origin..origin + size, origin + ahead);
        Ok(())
    }

    /// Gives a list new `room`, either apart from its old or with the same origin.
    fn relocate(&mut self, id: ListId, room: Range<usize>, front: usize) {
        let (filled, old) = (self.filled(id), self.room(id));
        if room.start == old.start {
            if front != filled.start {
                self.arena.heap().copy_within(filled.clone(), front);
            }
            self.arena.clear(room.end.min(old.end)..old.end);
        } else {
            for start in filled.clone().step_by(MOVE_PIECE) {
                let piece = start..filled.end.min(start + MOVE_PIECE);
                self.arena.heap().copy_within(piece.clone(), front + (start - filled.start));
                self.arena.clear(piece);
            }
            self.arena.clear(old.clone());
        }
        self.list(id).bigs.iter_mut().for_each(|big| big.0 = big.0 - filled.start + front);
        let ListSlots { origin, front: first, back, limit, .. } = layout::list(id);
        for (slot, index) in
            [(origin, room.start), (first, front), (back, front + filled.len()), (limit, room.end)]
        {
            self.arena.set_index(slot, index);
        }
        self.budget.storage = self.budget.storage + 8 * room.len() - 8 * old.len();
        self.place_barrier(id);
    }

    /// Takes back the room that lists other than `except` are not using.
    fn reclaim(&mut self, except: Option<ListId>) {
        for id in (0..self.lists.len() as u8).map(ListId).filter(|&id| Some(id) != except) {
            let (length, room) = (self.length(id), self.room(id));
            let kept = length + length / 16 + 2;
            if room.len() > kept + kept / 16 {
                self.relocate(id, room.start..room.start + kept, room.start);
            }
        }
    }

    /// Makes sure that an integer of `bytes` can be made, with `scratch` bytes of temporaries. Lists may move.
    pub(super) fn admit_integer(&mut self, bytes: usize, scratch: usize) -> Result<(), Stop> {
        if bytes > self.budget.spare() {
            self.reclaim(None);
        }
        self.budget.admit_integer(bytes, scratch)
    }
}
