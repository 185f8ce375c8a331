//! Which words of the arena belong to what.

use super::sum::{Offset, Unknown};
use crate::code::{ListId, ListKind, ListSet, Machine};
use crate::layout;
use crate::ssa::{Address, Space};

/// The limits of a space that is reached by index.
#[derive(Clone, Copy)]
pub struct Storage {
    /// The first element, which is also the least pointer.
    pub start: Offset,
    /// The index after the last element.
    pub end: Offset,
    /// The greatest pointer: the last cell of a tape or ring, and otherwise the end.
    pub last_pointer: Offset,
}

/// The memory that a function runs on.
#[derive(Clone, Copy)]
pub struct Memory<'a> {
    pub machine: &'a Machine,
    pub ring_size: u32,
    /// The lists that have high words.
    pub mixed: ListSet,
}

const fn bound(slot: u32) -> Offset {
    Offset::of(Unknown::Bound(slot))
}

fn fixed(address: Address) -> Option<u32> {
    u32::try_from(address.offset)
        .ok()
        .filter(|_| address.index.is_none())
}

/// Whether `address` is a slot that holds an index and that fast code cannot change.
pub fn is_bound(address: Address) -> bool {
    fixed(address).is_some_and(|slot| match layout::list_of(slot).map(layout::list) {
        Some(list) => [list.barrier, list.origin, list.limit].contains(&slot),
        None if let Some(pair) = layout::pair_of(slot).map(layout::pair) => {
            [pair.start, pair.end].contains(&slot)
        }
        None => [layout::TAPE_LAST, layout::OUTPUT_LIMIT, layout::INPUT_END].contains(&slot),
    })
}

pub fn is_entry(address: Address) -> bool {
    fixed(address) == Some(layout::ENTRY)
}

impl Memory<'_> {
    /// The limits of `space`, if the machine has it.
    #[inline]
    pub fn storage(self, space: Space) -> Option<Storage> {
        let zero = Offset::constant(0);
        let cells = |end: Offset| Storage {
            start: zero,
            end,
            last_pointer: end.plus(-1),
        };
        let row = |start, end| Storage {
            start,
            end,
            last_pointer: end,
        };
        Some(match (space, self.machine) {
            (Space::Tape, Machine::Tape) => cells(bound(layout::TAPE_LAST).plus(1)),
            (Space::Cells, Machine::Ring) => cells(Offset::constant(self.ring_size.into())),
            (Space::Cells, &Machine::Array { cells: count, .. }) => {
                cells(Offset::constant(count.into()))
            }
            (Space::Stack(list), _) if self.list(list) == Some(space) => row(
                bound(layout::list(list).barrier),
                bound(layout::list(list).limit),
            ),
            (Space::Queue(list), _) if self.list(list) == Some(space) => row(
                bound(layout::list(list).origin),
                bound(layout::list(list).limit),
            ),
            (Space::StackHighs(list) | Space::QueueHighs(list), _) if self.mixed.contains(list) => {
                return self.storage_of_lows(space);
            }
            (Space::Pair(pair), Machine::Lists(_)) if usize::from(pair.0) < layout::PAIRS => row(
                bound(layout::pair(pair).start),
                bound(layout::pair(pair).end),
            ),
            (Space::Marks, _) => cells(Offset::constant(layout::MARK_COUNT.into())),
            (Space::Output, _) => row(zero, bound(layout::OUTPUT_LIMIT)),
            (Space::Input, _) => row(zero, bound(layout::INPUT_END)),
            _ => return None,
        })
    }

    #[inline(never)]
    fn storage_of_lows(self, highs: Space) -> Option<Storage> {
        self.storage(highs.lows())
    }

    fn list(self, list: ListId) -> Option<Space> {
        Some(match self.machine.lists().get(usize::from(list.0))? {
            ListKind::Stack => Space::Stack(list),
            ListKind::Queue => Space::Queue(list),
        })
    }

    /// What the pointer at `address` points into, if that is a pointer which fast code may move.
    #[inline]
    pub fn pointed_into(self, address: Address) -> Option<(Space, Storage)> {
        let space = match fixed(address)? {
            layout::POINTER if *self.machine == Machine::Tape => Space::Tape,
            layout::POINTER => Space::Cells,
            layout::OUTPUT_END => Space::Output,
            layout::INPUT_NEXT => Space::Input,
            slot if let Some(pair) = layout::pair_of(slot) => {
                (slot == layout::pair(pair).cursor).then_some(Space::Pair(pair))?
            }
            slot => {
                let list = layout::list_of(slot)?;
                let space = self.list(list)?;
                let slots = layout::list(list);
                let moves =
                    slot == slots.back || (slot == slots.front && space == Space::Queue(list));
                moves.then_some(space)?
            }
        };
        Some((space, self.storage(space)?))
    }

    /// Whether `address` is a word that may hold anything.
    #[inline]
    pub fn is_variable(self, address: Address) -> bool {
        let cells = if let Machine::Array { cells, .. } = *self.machine {
            cells
        } else {
            0
        };
        fixed(address).is_some_and(|word| {
            word < layout::VARS
                || word == layout::GOTO
                || layout::pair_of(word).is_some_and(|pair| word >= layout::pair(pair).gap)
                || word.wrapping_sub(layout::COUNTERS) < layout::COUNTER_COUNT
                || word
                    .checked_sub(layout::HEAP)
                    .is_some_and(|cell| cell < cells)
        })
    }
}
