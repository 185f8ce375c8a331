//! The common case of each operation on the arena: words alone, within the room that there is.
//!
//! Each method that returns `None` has changed nothing, and leaves the case to the [`Runtime`].
//!
//! [`Runtime`]: crate::runtime::Runtime

use esojit_ir::code::{Format, ListId, ListSet, Var};
use esojit_ir::layout::{self, HEAP, RECORD_BITS, RECORD_SHIFT, REGISTERS};
use esojit_ir::ssa::Range;

use super::{Arena, Contents};

/// An arena, taken apart so that a loop can keep the parts in registers.
pub struct Words<'a> {
    slots: &'a mut [i64; REGISTERS as usize],
    /// From the output records to the heap.
    buffers: &'a mut [i64],
    /// The tape's cells, or none.
    tape: &'a mut [i32],
    /// The cells of the ring or the array, or all that lists may lie in, or nothing.
    heap: &'a mut [i64],
    /// How many cells the ring has.
    ring: usize,
    /// That of the tape or ring. It goes back to its slot at the end.
    pointer: usize,
    queues: u32,
    mixed: ListSet,
}

impl Arena {
    #[inline(always)]
    pub fn words(&mut self) -> Words<'_> {
        let (slots, rest) = self
            .words
            .split_first_chunk_mut()
            .expect("every arena has its slots");
        let (buffers, heap) = rest.split_at_mut((HEAP - REGISTERS) as usize);
        let (tape, heap, ring, queues): (&mut [i32], &mut [i64], _, _) = match self.contents {
            // SAFETY: any bytes are a valid cell.
            Contents::Tape(count) => (
                &mut unsafe { heap.align_to_mut() }.1[..count],
                &mut [],
                0,
                0,
            ),
            Contents::Cells(count) => (&mut [], &mut heap[..count], count, 0),
            Contents::Lists(queues) => (&mut [], heap, 0, queues),
        };
        Words {
            pointer: slots[layout::POINTER as usize] as usize,
            slots,
            buffers: &mut buffers[(layout::OUTPUT - REGISTERS) as usize..],
            tape,
            heap,
            ring,
            queues,
            mixed: self.mixed,
        }
    }
}

impl Drop for Words<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.set(layout::POINTER, self.pointer);
    }
}

/// Variables, cells and buffers.
impl Words<'_> {
    #[inline(always)]
    const fn get(&self, slot: u32) -> usize {
        self.slots[slot as usize] as usize
    }

    #[inline(always)]
    const fn set(&mut self, slot: u32, index: usize) {
        self.slots[slot as usize] = index as i64;
    }

    #[inline(always)]
    pub fn variable(&mut self, var: Var) -> &mut i64 {
        &mut self.slots[..layout::VARS as usize][layout::var(var) as usize]
    }

    /// Moves the pointer `by` so much, replaces the cell there by its `change`, and returns that.
    #[inline(always)]
    pub fn update_cell(&mut self, by: i32, change: impl FnOnce(i64) -> i64) -> Option<i64> {
        let at = self.pointer.wrapping_add_signed(by as isize);
        let value = match self.tape.get_mut(at) {
            Some(cell) => {
                *cell = change((*cell).into()) as i32;
                (*cell).into()
            }
            None => {
                let cell = self.heap[..self.ring].get_mut(at)?;
                *cell = change(*cell);
                *cell
            }
        };
        self.pointer = at;
        Some(value)
    }

    /// The tape's cell at this `offset` from the pointer.
    #[inline(always)]
    pub fn on_tape(&mut self, offset: i32) -> Option<&mut i32> {
        let at = self.pointer.wrapping_add_signed(offset as isize);
        self.tape.get_mut(at)
    }

    /// Moves the ring's pointer by less than its size.
    #[inline(always)]
    pub fn turn(&mut self, by: u32) {
        assert!((by as usize) < self.ring);
        let ahead = self.pointer + by as usize;
        self.pointer = ahead.checked_sub(self.ring).unwrap_or(ahead);
    }

    #[inline(always)]
    pub fn addressed(&mut self, address: i64) -> Option<&mut i64> {
        self.heap.get_mut(usize::try_from(address).ok()?)
    }

    /// Takes a byte from the input buffer, unless it is greater than `most`.
    #[inline(always)]
    pub fn read(&mut self, most: u8) -> Option<u8> {
        let next = self.get(layout::INPUT_NEXT);
        if next == self.get(layout::INPUT_END) {
            return None;
        }
        let byte = self.buffers[(layout::INPUT - layout::OUTPUT) as usize + next / 8].to_ne_bytes()
            [next % 8];
        (byte <= most).then(|| {
            self.set(layout::INPUT_NEXT, next + 1);
            byte
        })
    }

    /// Adds a record to the output buffer.
    #[inline(always)]
    pub fn write(&mut self, format: Format, value: i64) -> Option<()> {
        let end = self.get(layout::OUTPUT_END);
        let fits = !matches!(format, Format::Char | Format::Decimal)
            || Range::signed(RECORD_BITS).contains(value);
        (fits && end < self.get(layout::OUTPUT_LIMIT)).then(|| {
            self.buffers[end] = value << RECORD_SHIFT | layout::record_tag(format);
            self.set(layout::OUTPUT_END, end + 1);
        })
    }
}

/// Lists. A mixed one may take words, since its high words are zero where it has no value.
impl Words<'_> {
    #[inline(always)]
    const fn slots_of(list: ListId) -> layout::ListSlots {
        layout::list(ListId(list.0 % layout::LISTS as u8))
    }

    #[inline(always)]
    const fn is_queue(&self, list: ListId) -> bool {
        self.queues >> (list.0 as u32 % layout::LISTS) & 1 != 0
    }

    #[inline(always)]
    pub const fn length(&self, list: ListId) -> usize {
        let slots = Self::slots_of(list);
        self.get(slots.back) - self.get(slots.front)
    }

    /// The values that the next `N` pops would take, in the order that they lie.
    #[inline(always)]
    pub fn next<const N: usize>(&mut self, list: ListId) -> Option<&mut [i64; N]> {
        let slots = Self::slots_of(list);
        let [front, back, barrier] =
            [slots.front, slots.back, slots.barrier].map(|slot| self.get(slot));
        match self.is_queue(list) {
            _ if self.mixed.contains(list) => None,
            true => self
                .heap
                .get_mut(front..back.min(barrier))?
                .first_chunk_mut(),
            false => self.heap.get_mut(barrier..back)?.last_chunk_mut(),
        }
    }

    /// The next two, in the order that they would be taken.
    #[inline(always)]
    pub fn next_two(&mut self, list: ListId) -> Option<[i64; 2]> {
        let [low, high] = *self.next(list)?;
        Some(if self.is_queue(list) {
            [low, high]
        } else {
            [high, low]
        })
    }

    /// Drops values that [`next`](Self::next) has found.
    #[inline(always)]
    const fn discard(&mut self, list: ListId, count: usize) {
        let slots = Self::slots_of(list);
        match self.is_queue(list) {
            true => self.set(slots.front, self.get(slots.front) + count),
            false => self.set(slots.back, self.get(slots.back) - count),
        }
    }

    #[inline(always)]
    pub fn pop(&mut self, list: ListId) -> Option<i64> {
        let [value] = *self.next(list)?;
        self.discard(list, 1);
        Some(value)
    }

    #[inline(always)]
    const fn has_room(&self, list: ListId) -> bool {
        let slots = Self::slots_of(list);
        self.get(slots.back) < self.get(slots.limit)
    }

    #[inline(always)]
    pub fn push(&mut self, list: ListId, value: i64) -> Option<()> {
        let back = Self::slots_of(list).back;
        self.has_room(list).then(|| {
            self.heap[self.get(back)] = value;
            self.set(back, self.get(back) + 1);
        })
    }

    /// Drops the next `N` values of `from`, and then pushes `value` onto `to`.
    #[inline(always)]
    pub fn replace<const N: usize>(&mut self, from: ListId, to: ListId, value: i64) -> Option<()> {
        self.has_room(to).then_some(())?;
        self.next::<N>(from)?;
        self.discard(from, N);
        self.push(to, value)
    }

    /// Adds a value where the next pop takes it from.
    #[inline(always)]
    pub fn unpop(&mut self, list: ListId, value: i64) -> Option<()> {
        if !self.is_queue(list) {
            return self.push(list, value);
        }
        let slots = Self::slots_of(list);
        let front = self.get(slots.front);
        (front > self.get(slots.origin)).then(|| {
            self.heap[front - 1] = value;
            self.set(slots.front, front - 1);
        })
    }
}
