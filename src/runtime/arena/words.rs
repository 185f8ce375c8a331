//! The common case of each operation on the arena: words alone, within the room that there is.
//!
//! Each method that returns `None` has changed nothing, and leaves the case to the [`Runtime`].
//!
//! [`Runtime`]: crate::runtime::Runtime

use esojit_ir::code::{Format, ListId, ListSet, Var};
use esojit_ir::layout::{self, HEAP, PAIR_MARGIN, PairId, RECORD_BITS, RECORD_SHIFT, REGISTERS};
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
    /// For each list: 0, or twice one more than its pair, plus its side.
    sides: [u8; layout::LISTS as usize],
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
        let mut sides = [0; _];
        for (pair, lists) in self.pairs.iter() {
            for (list, side) in lists.into_iter().zip(0..) {
                sides[usize::from(list.0)] = 2 * (pair.0 + 1) + side;
            }
        }
        Words {
            pointer: slots[layout::POINTER as usize] as usize,
            slots,
            buffers: &mut buffers[(layout::OUTPUT - REGISTERS) as usize..],
            tape,
            heap,
            ring,
            queues,
            mixed: self.mixed,
            sides,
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
    fn pair_of(&self, list: ListId) -> Option<(PairId, usize)> {
        match self.sides[usize::from(list.0) % self.sides.len()] {
            0 => None,
            code => Some((PairId(code / 2 - 1), usize::from(code % 2))),
        }
    }

    #[inline(always)]
    pub fn length(&self, list: ListId) -> usize {
        if let Some((pair, side)) = self.pair_of(list) {
            return self.lengths(pair)[side];
        }
        let slots = Self::slots_of(list);
        self.get(slots.back) - self.get(slots.front)
    }

    /// The value that a pop would take after `depth` others, if that and all before it are words.
    #[inline(always)]
    pub fn peek(&mut self, list: ListId, depth: usize) -> Option<&mut i64> {
        if let Some((pair, side)) = self.pair_of(list) {
            return self.peek_in_pair(pair, side, depth);
        }
        let slots = Self::slots_of(list);
        let [front, back, barrier] =
            [slots.front, slots.back, slots.barrier].map(|slot| self.get(slot));
        match self.is_queue(list) {
            _ if self.mixed.contains(list) => None,
            true => self.heap.get_mut(front..back.min(barrier))?.get_mut(depth),
            false => self.heap.get_mut(barrier..back)?.iter_mut().nth_back(depth),
        }
    }

    #[inline(always)]
    pub fn pop(&mut self, list: ListId) -> Option<i64> {
        let value = *self.peek(list, 0)?;
        let slots = Self::slots_of(list);
        match self.pair_of(list) {
            Some((pair, side)) => self.drop_in_pair(pair, side),
            None if self.is_queue(list) => self.set(slots.front, self.get(slots.front) + 1),
            None => self.set(slots.back, self.get(slots.back) - 1),
        }
        Some(value)
    }

    /// Whether a push would succeed. No pop changes that for the worse.
    #[inline(always)]
    pub fn has_room(&self, list: ListId) -> bool {
        if let Some((pair, _)) = self.pair_of(list) {
            return self.gap(pair) > -(MARGIN as isize);
        }
        let slots = Self::slots_of(list);
        self.get(slots.back) < self.get(slots.limit)
    }

    #[inline(always)]
    pub fn push(&mut self, list: ListId, value: i64) -> Option<()> {
        self.has_room(list).then_some(())?;
        if let Some((pair, side)) = self.pair_of(list) {
            self.push_in_pair(pair, side, value);
        } else {
            let back = Self::slots_of(list).back;
            self.heap[self.get(back)] = value;
            self.set(back, self.get(back) + 1);
        }
        Some(())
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

const MARGIN: usize = PAIR_MARGIN as usize;

/// Stacks that are [joined](layout::PairSlots).
impl Words<'_> {
    #[inline(always)]
    const fn gap(&self, pair: PairId) -> isize {
        self.get(layout::pair(pair).gap) as isize
    }

    /// The index of the right stack's top.
    #[inline(always)]
    const fn right_top(&self, pair: PairId) -> usize {
        self.get(layout::pair(pair).cursor)
            .wrapping_add_signed(self.gap(pair))
    }

    #[inline(always)]
    const fn lengths(&self, pair: PairId) -> [usize; 2] {
        let slots = layout::pair(pair);
        [
            self.get(slots.cursor)
                .saturating_sub(self.get(slots.start) + MARGIN),
            self.get(slots.end)
                .saturating_sub(self.right_top(pair) + MARGIN),
        ]
    }

    /// The spare slots that are in use, and so many `more`.
    #[inline(always)]
    fn spares(&mut self, pair: PairId, more: usize) -> &mut [i64] {
        let used = self.gap(pair).min(0).unsigned_abs();
        &mut self.slots[layout::pair(pair).spares as usize..][..MARGIN][..used + more]
    }

    /// The place of the left stack's element that lies so far below the cursor.
    #[inline(always)]
    pub(super) fn left_of_cursor(&mut self, pair: PairId, distance: usize) -> &mut i64 {
        let index = self.get(layout::pair(pair).cursor) - distance;
        match index.checked_sub(self.right_top(pair)) {
            Some(spare) => &mut self.spares(pair, 0)[spare],
            None => &mut self.heap[index],
        }
    }

    #[inline(always)]
    fn peek_in_pair(&mut self, pair: PairId, side: usize, depth: usize) -> Option<&mut i64> {
        (depth < self.lengths(pair)[side]).then_some(())?;
        Some(match side {
            0 => self.left_of_cursor(pair, depth + 1),
            _ => &mut self.heap[self.right_top(pair) + depth],
        })
    }

    /// That stack must have a value.
    #[inline(always)]
    fn drop_in_pair(&mut self, pair: PairId, side: usize) {
        let slots = layout::pair(pair);
        if side == 0 {
            self.set(slots.cursor, self.get(slots.cursor) - 1);
        } else if self.gap(pair) < 0 {
            let top = self.right_top(pair);
            self.heap[top] = self.spares(pair, 0)[0];
            self.spares(pair, 0).rotate_left(1);
        }
        self.slots[slots.gap as usize] += 1;
    }

    /// There must be room.
    #[inline(always)]
    fn push_in_pair(&mut self, pair: PairId, side: usize, value: i64) {
        let slots = layout::pair(pair);
        if side == 0 {
            assert!(self.get(slots.cursor) < self.get(slots.end));
            self.set(slots.cursor, self.get(slots.cursor) + 1);
        } else {
            let top = self.right_top(pair) - 1;
            let displaced = std::mem::replace(&mut self.heap[top], value);
            if self.gap(pair) <= 0 {
                self.spares(pair, 1).rotate_right(1);
                self.spares(pair, 1)[0] = displaced;
            }
        }
        self.slots[slots.gap as usize] -= 1;
        if side == 0 {
            *self.left_of_cursor(pair, 1) = value;
        }
    }
}
