//! The tape and the ring, within the limit on memory.

use esojit_ir::code::Fault;
use esojit_ir::layout::TAPE_MARGIN;

use super::{Remedy, Runtime, Stop};
use crate::outcome::Limit;

/// Fast code checks a whole fragment's reach at once, so the tape is kept this far ahead of the
/// pointer.
const TAPE_HEADROOM: usize = 1 << 12;

impl Runtime<'_> {
    /// The cell under the pointer.
    pub fn cell(&mut self) -> i64 {
        let pointer = self.arena.pointer();
        match self.arena.is_tape() {
            true => i32::from_ne_bytes(self.arena.tape()[pointer]).into(),
            false => self.arena.cells()[pointer],
        }
    }

    /// Any cell, if there is one. A tape has no end.
    pub fn cell_at(&mut self, index: usize) -> Option<i64> {
        match self.arena.is_tape() {
            true => Some(
                self.arena
                    .tape()
                    .get(index)
                    .map_or(0, |&cell| i32::from_ne_bytes(cell).into()),
            ),
            false => self.arena.cells().get(index).copied(),
        }
    }

    pub fn set_cell(&mut self, value: i64) {
        let pointer = self.arena.pointer();
        match self.arena.is_tape() {
            true => self.arena.tape()[pointer] = (value as i32).to_ne_bytes(),
            false => self.arena.cells()[pointer] = value,
        }
    }

    /// Moves the tape's pointer. The inner error is the program's own.
    pub fn move_pointer(&mut self, by: i32) -> Result<Result<(), Fault>, Stop> {
        let Some(to) = self.arena.pointer().checked_add_signed(by as isize) else {
            return Ok(Err(Fault::LeftOfTape));
        };
        if to >= self.arena.cell_count() {
            self.grow_tape(to + 1)?;
        }
        self.arena.set_pointer(to);
        Ok(Ok(()))
    }

    pub(super) fn make_room_on_tape(&mut self) -> Remedy {
        // A seek runs off the end if the cells before it are in use, wherever the pointer is.
        let last = self.arena.cell_count() - 1;
        let end = &self.arena.tape()[last.saturating_sub(TAPE_MARGIN as usize)..];
        let is_filled = end.iter().any(|&cell| cell != [0; 4]);
        let wanted = if is_filled {
            last
        } else {
            self.arena.pointer()
        } + TAPE_HEADROOM;
        if wanted <= last {
            return Remedy::NotFound;
        }
        self.grow_tape(wanted + 1)
            .map_or(Remedy::NotFound, |()| Remedy::Found)
    }

    /// Doubles the tape if the limit allows, and in any case makes it `needed` cells long.
    fn grow_tape(&mut self, needed: usize) -> Result<(), Stop> {
        let allowed = (self.budget.storage + self.budget.spare()) / 4;
        if needed > allowed {
            return Err(Stop::Limit(Limit::Memory));
        }
        self.arena
            .grow_tape(needed, (2 * needed).max(2 * TAPE_HEADROOM).min(allowed))?;
        self.budget.storage = 4 * self.arena.cell_count();
        Ok(())
    }

    pub fn turn_ring(&mut self, by: u32, size: u32) {
        self.arena
            .set_pointer((self.arena.pointer() + by as usize) % size as usize);
    }

    pub fn reset_ring(&mut self, size: u32) -> Result<(), Stop> {
        let size = size as usize;
        if 8 * size > self.budget.storage + self.budget.spare() {
            return Err(Stop::Limit(Limit::Memory));
        }
        self.arena.reset_ring(size)?;
        self.budget.storage = 8 * size;
        Ok(())
    }
}
