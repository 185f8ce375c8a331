//! Where each list has its room in the heap, and how that grows and shrinks within the limits.

use std::ops::Range;

use esojit_ir::code::ListId;

use super::{Remedy, Runtime, Stop};
use crate::outcome::Limit;

/// Fast code checks a whole fragment's pushes at once, so lists are kept this far from full.
const HEADROOM: usize = 256;
/// What a list gets besides twice its length. A queue is first moved back after sliding about this far.
const SLACK: usize = 2048;
/// One that keeps sliding gets about this far, which still lies in the second-level cache.
const MAX_SLIDE: usize = 24 << 10;
/// Rooms lie this many words apart, so that the tops of different stacks fall in different cache
/// sets.
const STAGGER: usize = 40;
/// A large list is moved in pieces of this many words, each freed before the next is copied.
const MOVE_PIECE: usize = 1 << 20;

impl Runtime<'_> {
    pub(super) fn make_room_in_lists(&mut self) -> Remedy {
        let mut room = Remedy::NotFound;
        for id in (0..self.reserved_ends.len() as u8).map(ListId) {
            let is_cramped = |this: &Self| {
                let filled = this.arena.filled(id);
                let room = this.arena.room(id);
                let is_queue = !this.arena.is_stack(id);
                room.end - filled.end < HEADROOM
                    || (is_queue && filled.start - room.start < HEADROOM)
            };
            // Near the limit the careful evaluator takes over, and uses up the last of the room.
            if !self.arena.room(id).is_empty() && is_cramped(self) && self.spare() >= 8 * SLACK {
                let result = self.rearrange(id);
                if result.is_ok() && !is_cramped(self) {
                    room = Remedy::Found;
                }
            }
        }
        room
    }

    /// Makes room at the back of a list, and at the front too if it is a queue.
    #[cold]
    pub(super) fn rearrange(&mut self, id: ListId) -> Result<(), Stop> {
        let (filled, room) = (self.arena.filled(id), self.arena.room(id));
        // A queue that has slid to the end of its room will again, so each time it gets further to go.
        let has_slid = filled.start - room.start > room.len() / 3;
        let is_cheap =
            has_slid && room.len() < filled.len() + MAX_SLIDE && 8 * MAX_SLIDE < self.spare() / 16;
        self.rearrange_for(
            id,
            if is_cheap {
                room.len().max(filled.len())
            } else {
                filled.len()
            },
        )
    }

    /// The same as if it had `length` values, which is no fewer than it has.
    pub(super) fn rearrange_for(&mut self, id: ListId, length: usize) -> Result<(), Stop> {
        let wanted = 2 * length + SLACK;
        if self.arena.room(id).len() < wanted - length / 4
            && self.arena.room(id).len() + self.spare() / self.value_bytes(id) < wanted
        {
            self.reclaim(Some(id));
        }
        let old = self.arena.room(id);
        let spare = self.spare() / self.value_bytes(id);
        let size = if old.len() >= wanted - length / 4 {
            old.len()
        } else {
            wanted.min(old.len() + spare - spare / 8)
        };
        if size < length + 2 {
            return Err(Stop::Limit(Limit::Memory));
        }
        if size > old.len() {
            self.forget_probe();
        }
        self.arena.prepare_room(id, size)?;
        let heap_end = self.reserved_ends.iter().copied().max().unwrap_or(0);
        let reserved_end = self.reserved_ends[usize::from(id.0)];
        let stays = old.start + size <= reserved_end || reserved_end == heap_end;
        let origin = if stays { old.start } else { heap_end + STAGGER };
        if origin + size > reserved_end {
            let end = origin + wanted.max(size);
            let Ok(end) = self.arena.reserve(end, end) else {
                return self.repack(id);
            };
            self.reserved_ends[usize::from(id.0)] = end;
        }
        let ahead = self.room_ahead(id, size);
        self.relocate(id, origin..origin + size, origin + ahead);
        Ok(())
    }

    /// How much of a room of `size` words should lie before the list's front.
    fn room_ahead(&self, id: ListId, size: usize) -> usize {
        let length = self.arena.filled(id).len();
        if self.arena.is_stack(id) {
            0
        } else {
            ((size - length) / 2).min(2 * HEADROOM + length / 8)
        }
    }

    /// Gives a list new `room`, either apart from its old or with the same origin.
    fn relocate(&mut self, id: ListId, room: Range<usize>, front: usize) {
        let filled = self.arena.filled(id);
        let old = self.arena.room(id);
        if room.start == old.start {
            if front != filled.start {
                self.arena.heap().copy_within(filled, front);
            }
            self.arena.clear(room.end.min(old.end)..old.end);
        } else {
            for start in filled.clone().step_by(MOVE_PIECE) {
                let piece = start..filled.end.min(start + MOVE_PIECE);
                self.arena
                    .heap()
                    .copy_within(piece.clone(), front + (start - filled.start));
                self.arena.clear(piece);
            }
            self.arena.clear(old);
        }
        self.note_move(id, room, front);
    }

    /// The system has no room for the holes that moved lists leave. So this packs all lists
    /// together, and shares out what it can still get: half to `growing`, and the rest by their
    /// lengths.
    fn repack(&mut self, growing: ListId) -> Result<(), Stop> {
        self.part_all();
        let all = (0..self.reserved_ends.len() as u8).map(ListId);
        let mut used: Vec<_> = all
            .filter(|&id| id == growing || !self.arena.room(id).is_empty())
            .collect();
        used.sort_by_key(|&id| self.arena.room(id).start);
        let values: usize = used.iter().map(|&id| self.arena.filled(id).len()).sum();
        let needed = values + used.len() * SLACK;
        let allowed = (self.budget.storage + self.spare()) / 8;
        if needed > allowed {
            return Err(Stop::Limit(Limit::SystemMemory));
        }
        // Too small a gain is not worth moving everything for.
        let least = (needed + values / 64).min(allowed);
        let surplus = self.arena.reserve(least, (needed + values).min(allowed))? - needed;

        let mut end = 0;
        let place = |&id: &ListId| {
            let by_length = (surplus as u128 * self.arena.filled(id).len() as u128
                / (2 * values as u128 + 1)) as usize;
            let start = end;
            end += self.arena.filled(id).len()
                + SLACK
                + by_length
                + if id == growing { surplus / 2 } else { 0 };
            (id, start..end, start + self.room_ahead(id, end - start))
        };
        let places: Vec<_> = used.iter().map(place).collect();
        self.forget_probe();
        for (id, room, _) in &places {
            self.arena.prepare_room(*id, room.len())?;
        }
        // Those that move down go from the lowest, and the others from the highest, so none is
        // overwritten.
        let (down, up): (Vec<_>, Vec<_>) = places
            .into_iter()
            .partition(|it| it.2 <= self.arena.filled(it.0).start);
        self.reserved_ends.fill(0);
        for (id, room, front) in down.into_iter().chain(up.into_iter().rev()) {
            let filled = self.arena.filled(id);
            self.arena.heap().copy_within(filled, front);
            self.reserved_ends[usize::from(id.0)] = room.end;
            self.note_move(id, room, front);
        }
        for id in used {
            self.arena
                .clear(self.arena.filled(id).end..self.arena.room(id).end);
        }
        Ok(())
    }

    /// Brings all that describes a list up to date, once its words lie in `room` from `front` on.
    fn note_move(&mut self, id: ListId, room: Range<usize>, front: usize) {
        self.budget.storage = self.budget.storage + 8 * room.len() - 8 * self.arena.room(id).len();
        self.arena.set_room(id, room, front);
    }

    fn value_bytes(&self, id: ListId) -> usize {
        if self.arena.mixed().contains(id) {
            16
        } else {
            8
        }
    }

    /// Takes back what big integers and high words no longer need, and the room that lists other
    /// than `except` are not using.
    pub(super) fn reclaim(&mut self, except: Option<ListId>) {
        self.part_all();
        self.free_integers();
        self.unmix_lists();
        for id in (0..self.reserved_ends.len() as u8)
            .map(ListId)
            .filter(|&id| Some(id) != except)
        {
            let length = self.arena.filled(id).len();
            let room = self.arena.room(id);
            let kept = length + length / 16 + 2;
            if room.len() > kept + kept / 16 {
                self.relocate(id, room.start..room.start + kept, room.start);
            }
        }
    }
}
