//! The tape, the ring and the array, which start where the heap does.

use esojit_ir::code::Fault;
use esojit_ir::layout::{HEAP, POINTER, TAPE_LAST, TAPE_MARGIN};

use super::{Runtime, Stop};
use crate::Limit;

/// Fast code checks a whole fragment's reach at once, so the tape is kept this far ahead of the pointer.
const TAPE_HEADROOM: usize = 1 << 12;

impl Runtime<'_> {
    pub fn pointer(&self) -> usize {
        self.arena.index(POINTER)
    }

    fn tape_cell(&mut self) -> &mut [u8; 4] {
        let pointer = self.pointer();
        &mut self.arena.bytes(HEAP).as_chunks_mut().0[pointer]
    }

    /// The cell under the pointer.
    pub fn cell(&mut self) -> i64 {
        if self.is_tape {
            i32::from_ne_bytes(*self.tape_cell()).into()
        } else {
            self.arena[HEAP as usize + self.pointer()]
        }
    }

    pub fn set_cell(&mut self, value: i64) {
        let pointer = self.pointer();
        if self.is_tape {
            *self.tape_cell() = (value as i32).to_ne_bytes();
        } else {
            self.arena.heap()[pointer] = value;
        }
    }

    /// Moves the tape's pointer. The inner error is the program's own.
    pub fn move_pointer(&mut self, by: i32) -> Result<Result<(), Fault>, Stop> {
        let Some(to) = self.pointer().checked_add_signed(by as isize) else {
            return Ok(Err(Fault::LeftOfTape));
        };
        if to > self.arena.index(TAPE_LAST) {
            self.grow_tape(to + 1)?;
        }
        self.arena.set_index(POINTER, to);
        Ok(Ok(()))
    }

    pub(super) fn make_room_on_tape(&mut self) -> bool {
        // A seek runs off the end if the cells before it are in use, wherever the pointer is.
        let last = self.arena.index(TAPE_LAST);
        let is_filled = self.arena.bytes(HEAP)[4 * last.saturating_sub(TAPE_MARGIN as usize)..4 * (last + 1)]
            .iter()
            .any(|&byte| byte != 0);
        let wanted = if is_filled { last } else { self.pointer() } + TAPE_HEADROOM;
        wanted > last && self.grow_tape(wanted + 1).is_ok()
    }

    /// Doubles the tape if the limit allows, and in any case makes it `needed` cells long.
    fn grow_tape(&mut self, needed: usize) -> Result<(), Stop> {
        let allowed = (self.budget.storage + self.budget.spare()) / 4;
        if needed > allowed {
            return Err(Stop::Limit(Limit::Memory));
        }
        let wanted = (2 * needed).max(2 * TAPE_HEADROOM).min(allowed);
        let words = |cells: usize| (cells + TAPE_MARGIN as usize).div_ceil(2);
        let granted = self.arena.reserve_up_to(words(needed), words(wanted))?;
        let cells = wanted.min(2 * granted - TAPE_MARGIN as usize);
        self.budget.storage = 4 * cells;
        self.arena.set_index(TAPE_LAST, cells - 1);
        Ok(())
    }

    pub fn turn_ring(&mut self, by: u32, size: u32) {
        self.arena.set_index(POINTER, (self.pointer() + by as usize) % size as usize);
    }

    pub fn reset_ring(&mut self, size: u32) -> Result<(), Stop> {
        let size = size as usize;
        if 8 * size > self.budget.storage + self.budget.spare() {
            return Err(Stop::Limit(Limit::Memory));
        }
        self.arena.reserve(size)?;
        self.arena.clear(0..std::mem::replace(&mut self.cell_count, size));
        self.budget.storage = 8 * size;
        self.arena.set_index(POINTER, 0);
        Ok(())
    }

    /// All of the ring or the array.
    pub fn cells(&mut self) -> &mut [i64] {
        &mut self.arena.heap()[..self.cell_count]
    }
}
