//! Stacks and queues.
//!
//! A list's words lie in a row in the heap; a queue slides along its room, and is moved back when
//! it reaches the end. A big integer's word is unused: the integer lies in a side table, and the
//! list's barrier keeps fast code from reaching that place.

use std::collections::VecDeque;

use dashu_int::IBig;
use esojit_ir::code::ListId;

use super::int::{Int, footprint};
use super::{Runtime, Stop, system_can_spare};
use crate::outcome::Limit;

/// A side table with more entries than this asks the system before it grows, and grows by less.
const SMALL_TABLE: usize = 1 << 13;

/// A list's big integers by index, in order.
type Bigs = VecDeque<(usize, IBig)>;

#[derive(Default)]
pub struct List {
    pub(super) bigs: Bigs,
    /// Where its part of the heap ends. Its limit may stop short of that, to keep within the
    /// budget.
    pub(super) reserved_end: usize,
}

impl Runtime<'_> {
    #[inline]
    pub(super) fn list(&mut self, id: ListId) -> &mut List {
        &mut self.lists[usize::from(id.0)]
    }

    #[inline]
    pub fn length(&self, id: ListId) -> usize {
        self.arena.filled(id).len()
    }

    pub(super) fn place_barrier(&mut self, id: ListId) {
        let bigs = &self.lists[usize::from(id.0)].bigs;
        let next = if self.arena.is_stack(id) {
            bigs.back()
        } else {
            bigs.front()
        };
        self.arena.set_barrier(id, next.map(|big| big.0));
    }

    /// Takes the next value, or gives 0 if there is none.
    #[inline]
    pub fn pop(&mut self, id: ListId) -> Int {
        let mut filled = self.arena.filled(id);
        let list = &mut self.lists[usize::from(id.0)];
        let is_stack = self.arena.is_stack(id);
        let Some(index) = (if is_stack {
            filled.next_back()
        } else {
            filled.next()
        }) else {
            return Int::Small(0);
        };
        self.arena.set_filled(id, filled);
        let is_there = |big: &mut (usize, IBig)| big.0 == index;
        match if is_stack {
            list.bigs.pop_back_if(is_there)
        } else {
            list.bigs.pop_front_if(is_there)
        } {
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
        if self.arena.filled(id).end == self.arena.room(id).end {
            self.rearrange(id)?;
        }
        let filled = self.arena.filled(id);
        self.arena.set_filled(id, filled.start..filled.end + 1);
        self.put(id, filled.end, value, VecDeque::push_back)
    }

    /// Puts `value` where the next pop takes it from.
    #[inline]
    pub fn unpop(&mut self, id: ListId, value: Int) -> Result<(), Stop> {
        if self.arena.is_stack(id) {
            return self.push(id, value);
        }
        self.admit(&value)?;
        if self.arena.filled(id).start == self.arena.room(id).start {
            self.rearrange(id)?;
        }
        let filled = self.arena.filled(id);
        self.arena.set_filled(id, filled.start - 1..filled.end);
        self.put(id, filled.start - 1, value, VecDeque::push_front)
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
                let bigs = &mut self.list(id).bigs;
                if bigs.len() == bigs.capacity() && bigs.len() > SMALL_TABLE {
                    let more = bigs.len() / 4;
                    if !system_can_spare((bigs.len() + more) * size_of::<(usize, IBig)>()) {
                        return Err(Stop::Limit(Limit::SystemMemory));
                    }
                    bigs.reserve_exact(more);
                    self.budget.forget_probe();
                }
                self.budget.integers += footprint(&big);
                add(&mut self.list(id).bigs, (index, big));
                self.place_barrier(id);
            }
        }
        Ok(())
    }

    /// A copy of the value at `place` of a list, counted from its bottom or front.
    pub fn value_at(&mut self, id: ListId, place: usize) -> Result<Int, Stop> {
        let index = self.arena.filled(id).start + place;
        let Ok(at) = self.list(id).bigs.binary_search_by_key(&index, |big| big.0) else {
            return Ok(Int::Small(self.arena.heap()[index]));
        };
        let bytes = footprint(&self.list(id).bigs[at].1);
        self.budget.admit_integer(0, bytes)?;
        Ok(Int::Big(self.list(id).bigs[at].1.clone()))
    }
}
