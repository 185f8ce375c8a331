//! The one array of words that all tiers share. See [`esojit_ir::layout`].
//!
//! Fast code trusts the pointers and bounds that it finds here, so only this module can write them.
//! Whatever safe code does with an [`Arena`], these hold, and a call that would break one panics:
//!
//! - every storage and buffer lies within the mapping, which never shrinks;
//! - every pointer lies within its storage, and a stack's top is not below its barrier;
//! - the tape's margins are zero;
//! - a mixed list has a high word for each place of its room.

mod image;
mod lists;
mod mapping;
mod pairs;
mod routines;
mod words;

use std::ops::Range;
use std::rc::Rc;

use esojit_ir::code::{Label, ListId, ListKind, ListSet, Machine, Var};
use esojit_ir::integer::Int;
use esojit_ir::layout::{self, HEAP, MAX_INDEX, Pairs, TAPE_MARGIN};

use super::Stop;
use super::integers::Heap;
pub use image::Image;
use lists::Wide;
use mapping::Mapping;
use routines::Desk;
pub use routines::{Refusal, RoutineCode};
pub use words::Words;

/// What the heap holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Contents {
    /// This many cells of 32 bits.
    Tape(usize),
    /// This many words: a ring or an array.
    Cells(usize),
    /// Lists. There is a bit for each that is a queue.
    Lists(u32),
}

pub struct Arena {
    words: Mapping,
    contents: Contents,
    /// For each list.
    wide: Vec<Wide>,
    mixed: ListSet,
    widened: ListSet,
    pairs: Pairs,
    pair_rooms: [pairs::Rooms; layout::PAIRS],
    /// The big integers.
    pub integers: Heap,
    /// The careful evaluator's operand stack. It is here so that a collection finds it.
    pub operands: Vec<Int>,
    pub desk: Desk,
    /// What its [`Image`]s know it by.
    identity: Option<Rc<()>>,
}

/// The words that may hold anything.
impl Arena {
    pub fn new(machine: &Machine) -> Result<Self, Stop> {
        let queue_bit =
            |(list, &kind): (usize, &ListKind)| u32::from(kind == ListKind::Queue) << list;
        let contents = match machine {
            Machine::Tape => Contents::Tape(1),
            Machine::Bare | Machine::Ring => Contents::Cells(1),
            Machine::Array { cells, .. } => Contents::Cells(*cells as usize),
            Machine::Lists(kinds) => Contents::Lists(kinds.iter().enumerate().map(queue_bit).sum()),
        };
        let heap_words = match (machine, contents) {
            (Machine::Array { cells, .. }, _) => *cells as usize + layout::ARRAY_MARGIN as usize,
            (_, Contents::Cells(count)) => count,
            _ => 0,
        };
        let mut this = Self {
            words: Mapping::new(heap_words)?,
            contents,
            wide: machine.lists().iter().map(|_| Wide::default()).collect(),
            mixed: ListSet::default(),
            widened: ListSet::default(),
            pairs: Pairs::default(),
            pair_rooms: Default::default(),
            integers: Heap::default(),
            operands: Vec::new(),
            desk: Desk::default(),
            identity: None,
        };
        (0..machine.lists().len() as u8).for_each(|list| this.place_barrier(ListId(list)));
        this.place_routines();
        Ok(this)
    }

    /// All of it, for fast code. The pointer is good until the arena is next used.
    #[inline]
    pub fn as_mut_ptr(&mut self) -> *mut [i64] {
        let words = self.words.as_raw();
        let context = (&raw mut *self).expose_provenance();
        // SAFETY: every arena has its slots.
        unsafe { *words.cast::<i64>().add(layout::ROUTINE_CONTEXT as usize) = context as i64 };
        words
    }

    #[inline]
    fn index(&self, slot: u32) -> usize {
        self.words[slot as usize] as usize
    }

    #[inline]
    fn set_index(&mut self, slot: u32, index: usize) {
        self.words[slot as usize] = index as i64;
    }

    #[inline]
    pub fn variable(&mut self, var: Var) -> &mut i64 {
        &mut self.words[..layout::VARS as usize][layout::var(var) as usize]
    }

    #[inline]
    pub fn fuel(&mut self) -> &mut i64 {
        &mut self.words[layout::FUEL as usize]
    }

    /// Chooses the entry of the region that runs next.
    #[inline]
    pub fn set_entry(&mut self, entry: u32) {
        self.words[layout::ENTRY as usize] = entry.into();
    }

    /// Where the last computed jump leads.
    #[inline]
    pub fn computed_target(&self) -> Label {
        Label(self.words[layout::GOTO as usize] as u64)
    }

    /// The count in the profile's counter at `word`.
    pub fn counter(&self, word: u32) -> u64 {
        self.words[word as usize] as u64
    }

    /// Asks for large pages, which make a large heap quicker to fill and to walk.
    pub fn prefer_large_pages(&mut self) {
        self.words.prefer_large_pages();
    }
}

/// The tape, the ring and the array.
impl Arena {
    pub const fn is_tape(&self) -> bool {
        matches!(self.contents, Contents::Tape(_))
    }

    #[inline]
    pub const fn cell_count(&self) -> usize {
        match self.contents {
            Contents::Tape(count) | Contents::Cells(count) => count,
            Contents::Lists(_) => 0,
        }
    }

    #[inline]
    pub fn pointer(&self) -> usize {
        self.index(layout::POINTER)
    }

    #[inline]
    pub fn set_pointer(&mut self, to: usize) {
        assert!(to < self.cell_count());
        self.set_index(layout::POINTER, to);
    }

    /// The cells of the tape, without its margins.
    #[inline]
    pub fn tape(&mut self) -> &mut [[u8; 4]] {
        let count = self.cell_count();
        &mut self.words.bytes(HEAP).as_chunks_mut().0[..count]
    }

    /// Makes the tape `wanted` cells long, or as nearly as the system allows but `needed` at least.
    pub fn grow_tape(&mut self, needed: usize, wanted: usize) -> Result<(), Stop> {
        assert!(self.is_tape() && (self.cell_count()..=wanted).contains(&needed));
        assert!(wanted < MAX_INDEX as usize / 2);
        let words = |cells: usize| (cells + TAPE_MARGIN as usize).div_ceil(2);
        let granted = self.words.reserve_up_to(words(needed), words(wanted))?;
        let cells = wanted.min(2 * granted - TAPE_MARGIN as usize);
        self.contents = Contents::Tape(cells);
        self.set_index(layout::TAPE_LAST, cells - 1);
        Ok(())
    }

    /// All of the ring or the array.
    #[inline]
    pub fn cells(&mut self) -> &mut [i64] {
        let count = if let Contents::Cells(count) = self.contents {
            count
        } else {
            0
        };
        &mut self.words[HEAP as usize..][..count]
    }

    /// The array, to read. It stays in its place for as long as the arena does, unless that is used
    /// as a ring.
    pub fn array(&self) -> *const [i64] {
        let count = if let Contents::Cells(count) = self.contents {
            count
        } else {
            0
        };
        std::ptr::slice_from_raw_parts(
            self.words
                .as_raw()
                .cast::<i64>()
                .wrapping_add(HEAP as usize),
            count,
        )
    }

    /// See [`layout::MARKS`].
    pub fn marks(&mut self) -> &mut [u8] {
        &mut self.words.bytes(layout::MARKS)[..layout::MARK_COUNT as usize]
    }

    /// Says how many bytes the storages may come to take.
    pub const fn expect_data(&mut self, bytes: usize) {
        self.words.expect_data(bytes);
    }

    /// Makes the ring `size` zeros, with the pointer on the first.
    pub fn reset_ring(&mut self, size: usize) -> Result<(), Stop> {
        assert!(matches!(self.contents, Contents::Cells(_)) && size > 0);
        self.words.reserve(size)?;
        self.words.clear(0..self.cell_count());
        self.contents = Contents::Cells(size);
        self.set_pointer(0);
        Ok(())
    }
}

/// The buffers.
impl Arena {
    pub fn has_records(&self) -> bool {
        self.index(layout::OUTPUT_END) > 0
    }

    /// Empties the output buffer.
    #[inline]
    pub fn take_records(&mut self) -> &[i64] {
        let count = self.index(layout::OUTPUT_END);
        self.set_index(layout::OUTPUT_END, 0);
        &self.words[layout::OUTPUT as usize..][..count]
    }

    /// Lets no more than so many records wait in the output buffer, which must be empty.
    #[inline]
    pub fn limit_records(&mut self, most: u64) {
        assert!(!self.has_records());
        self.set_index(
            layout::OUTPUT_LIMIT,
            most.min(layout::OUTPUT_RECORDS.into()) as usize,
        );
    }

    #[inline]
    fn unread(&self) -> Range<usize> {
        self.index(layout::INPUT_NEXT)..self.index(layout::INPUT_END)
    }

    /// The bytes in the input buffer.
    #[inline]
    pub fn input(&mut self) -> &[u8] {
        let unread = self.unread();
        &self.words.bytes(layout::INPUT)[unread]
    }

    #[inline]
    pub fn consume_input(&mut self, count: usize) {
        let unread = self.unread();
        assert!(count <= unread.len());
        self.set_index(layout::INPUT_NEXT, unread.start + count);
    }

    /// Lets `read` add to the input buffer. A reader that claims too much is not believed.
    pub fn fill_input(
        &mut self,
        read: impl FnOnce(&mut [u8]) -> std::io::Result<usize>,
    ) -> std::io::Result<usize> {
        let unread = self.unread();
        self.words
            .bytes(layout::INPUT)
            .copy_within(unread.clone(), 0);
        self.set_index(layout::INPUT_NEXT, 0);
        self.set_index(layout::INPUT_END, unread.len());
        let room = &mut self.words.bytes(layout::INPUT)[unread.len()..layout::INPUT_BYTES as usize];
        let count = read(room)?.min(room.len());
        self.set_index(layout::INPUT_END, unread.len() + count);
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind};

    use super::*;

    #[test]
    fn no_call_moves_a_pointer_or_a_bound_out_of_its_storage() {
        const STACK: ListId = ListId(0);
        let lists = Machine::Lists(vec![ListKind::Stack]);
        let attempts: [(_, fn(&mut Arena)); 11] = [
            (&Machine::Tape, |arena| {
                _ = arena.grow_tape(1 << 62, 1 << 62);
            }),
            (&lists, |arena| arena.clear(usize::MAX - 9..usize::MAX)),
            (&Machine::Tape, |arena| arena.set_pointer(1)),
            (&Machine::Tape, |arena| arena.heap().fill(1)),
            (&Machine::Tape, |arena| {
                *arena.variable(Var(layout::TAPE_LAST as u8)) = 9;
            }),
            (&Machine::Ring, |arena| _ = arena.reset_ring(0)),
            (&Machine::Ring, |arena| arena.consume_input(1)),
            (&lists, |arena| arena.set_filled(STACK, 0..1)),
            (&lists, |arena| arena.set_room(STACK, 0..1 << 30, 0)),
            (&lists, |arena| arena.set_room(ListId(32), 0..1, 0)),
            (&lists, |arena| arena.push(STACK, Int::word(1), true)),
        ];
        for (index, (machine, attempt)) in attempts.into_iter().enumerate() {
            let mut arena = Arena::new(machine).unwrap();
            let before = arena.words.to_vec();
            assert!(
                catch_unwind(AssertUnwindSafe(|| attempt(&mut arena))).is_err(),
                "{index}"
            );
            assert!(*arena.words == before, "{index}");
        }
    }
}
