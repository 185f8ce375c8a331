//! Stacks and queues, within the limit on memory.
//!
//! A list's words lie in a row in the heap; a queue slides along its room, and is moved back when
//! it reaches the end.

use esojit_ir::code::{ListId, ListSet};
use esojit_ir::integer::Int;

use super::{Runtime, Stop};
use crate::outcome::Limit;

/// A list has no more integers apart than this. Then it is mixed, whatever its code is like.
const MAX_APART: usize = 1 << 12;
/// A list is no longer mixed once it needs no more high words than this.
const FEW_APART: usize = 32;

impl Runtime<'_> {
    #[inline]
    pub fn length(&mut self, id: ListId) -> usize {
        match self.arena.pairs().find(id) {
            Some(_) => self.arena.words().length(id),
            None => self.arena.filled(id).len(),
        }
    }

    /// The value that a pop would take after `depth` others.
    pub fn peek_list(&mut self, id: ListId, depth: usize) -> Option<Int> {
        if self.arena.pairs().find(id).is_some() {
            return self.arena.words().peek(id, depth).map(|it| Int::word(*it));
        }
        let mut filled = self.arena.filled(id);
        let index = if self.arena.is_stack(id) {
            filled.nth_back(depth)
        } else {
            filled.nth(depth)
        }?;
        Some(self.arena.value(id, index))
    }

    /// Takes the next value, if there is one.
    #[inline]
    pub fn pop(&mut self, id: ListId) -> Option<Int> {
        self.arena
            .pop(id)
            .or_else(|| self.arena.words().pop(id).map(Int::word))
    }

    /// Moves the top operand to the back of a list, or with `unpop` to where the next pop takes it
    /// from.
    #[inline]
    pub fn push(&mut self, id: ListId, unpop: bool) -> Result<(), Stop> {
        let value = *self.arena.operands.last().expect("blocks are verified");
        if self.push_if_paired(id, value).is_some() {
            self.arena.operands.pop();
            return Ok(());
        }
        let to_front = unpop && !self.arena.is_stack(id);
        let (filled, room) = (self.arena.filled(id), self.arena.room(id));
        if if to_front {
            filled.start == room.start
        } else {
            filled.end == room.end
        } {
            self.rearrange(id)?;
        }
        self.arena.operands.pop();
        self.arena.push(id, value, to_front);
        if value.high != 0 && self.arena.count_apart(id) > MAX_APART {
            self.mix(id)?;
        }
        Ok(())
    }

    fn mix(&mut self, id: ListId) -> Result<(), Stop> {
        if 8 * self.arena.room(id).len() > self.spare() {
            self.reclaim(None);
        }
        if 8 * self.arena.room(id).len() > self.spare() {
            return Err(Stop::Limit(Limit::Memory));
        }
        self.forget_probe();
        self.arena.mix(id)
    }

    /// Mixes each list that has held an integer past a word, as far as the limits allow.
    pub fn mix_lists(&mut self) {
        let mixed: ListSet = self.arena.mixed();
        let pairs = self.arena.pairs();
        for id in self
            .arena
            .widened()
            .iter()
            .filter(|&id| !mixed.contains(id) && pairs.find(id).is_none())
        {
            let _ = self.mix(id);
        }
    }

    /// The opposite, for each that has few left.
    pub fn unmix_lists(&mut self) {
        self.arena
            .mixed()
            .iter()
            .for_each(|id| self.arena.unmix(id, FEW_APART));
    }
}
