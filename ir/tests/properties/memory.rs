//! A model of the arena: small storages, each apart from the others, with random contents.

use std::collections::BTreeMap;

use esojit_ir::code::{ListId, ListKind, Machine};
use esojit_ir::layout::{self, PAIR_MARGIN, PairId};
use esojit_ir::ssa::{Address, Space};
use fastrand::Rng;

use crate::integers::Integers;

pub const RING: u32 = 7;
pub const ARRAY: u32 = 40;
pub const VARIABLES: u32 = 5;
/// A variable that is written but never read or compared.
pub const SCRATCH: Address = Address::slot(Space::Var, VARIABLES);
pub const LISTS: [Space; 4] = [
    Space::Stack(ListId(0)),
    Space::Stack(ListId(1)),
    Space::Queue(ListId(2)),
    Space::Stack(ListId(3)),
];

/// A machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Tape,
    Ring,
    Array,
    Lists,
}

impl Kind {
    pub fn random(random: &mut Rng) -> Self {
        random
            .choice([
                Self::Tape,
                Self::Tape,
                Self::Ring,
                Self::Array,
                Self::Array,
                Self::Lists,
                Self::Lists,
                Self::Lists,
            ])
            .unwrap()
    }

    pub fn machine(self) -> Machine {
        let kind = |space| {
            if matches!(space, Space::Queue(_)) {
                ListKind::Queue
            } else {
                ListKind::Stack
            }
        };
        match self {
            Self::Tape => Machine::Tape,
            Self::Ring => Machine::Ring,
            Self::Array => Machine::Array {
                cells: ARRAY,
                named: Vec::new(),
            },
            Self::Lists => Machine::Lists(LISTS.map(kind).into()),
        }
    }
}

pub fn slots(space: Space) -> layout::ListSlots {
    let (Space::Stack(list) | Space::Queue(list)) = space else {
        panic!("{space} is no list")
    };
    layout::list(list)
}

/// Mostly small, and now and then near an edge.
pub fn word(random: &mut Rng) -> i64 {
    match random.u8(..16) {
        0 => random
            .choice([i64::MAX, i64::MIN, 1 << 62, 1 << 32, 1 << 31, -1 << 29])
            .unwrap()
            .wrapping_add(random.i64(-3..3)),
        1..4 => 0,
        4..8 => random.i64(0..i64::from(ARRAY)),
        _ => random.i64(-2..8),
    }
}

#[derive(Clone, Debug)]
pub struct Memory {
    kind: Kind,
    pub integers: Integers,
    slots: BTreeMap<u32, i64>,
    /// Each storage's first index, and all its room.
    storages: BTreeMap<Space, (i64, Vec<i64>)>,
}

impl Memory {
    pub fn random(random: &mut Rng, kind: Kind) -> Self {
        let mut this = Self {
            kind,
            integers: Integers::default(),
            slots: (0..=VARIABLES).map(|slot| (slot, word(random))).collect(),
            storages: BTreeMap::new(),
        };
        let mut add = |random: &mut Rng, space, start, room: i64| {
            let is_dense = random.bool();
            let element = |_| {
                if is_dense && random.u8(..12) > 0 {
                    random.i64(1..9)
                } else {
                    word(random)
                }
            };
            this.storages
                .insert(space, (start, (0..room).map(element).collect()));
        };
        let (records, cells) = (random.i64(0..30), random.i64(1..70));
        add(random, Space::Output, 0, records);
        let mut slots = vec![
            (layout::OUTPUT_LIMIT, records),
            (layout::OUTPUT_END, 0),
            (layout::ENTRY, 0),
        ];
        match kind {
            Kind::Tape => {
                add(random, Space::Tape, 0, cells);
                slots.extend([
                    (layout::TAPE_LAST, cells - 1),
                    (layout::POINTER, random.i64(0..cells)),
                ]);
            }
            Kind::Ring => {
                add(random, Space::Cells, 0, RING.into());
                slots.push((layout::POINTER, random.i64(0..RING.into())));
            }
            Kind::Array => add(random, Space::Cells, 0, ARRAY.into()),
            Kind::Lists => {
                for (space, origin) in LISTS.into_iter().zip((100..).step_by(100)) {
                    let (list, is_queue) = (self::slots(space), matches!(space, Space::Queue(_)));
                    let front = origin + if is_queue { random.i64(0..6) } else { 0 };
                    let back = front + random.choice([0, 1, 2, 3, 5, 9, 14, 25]).unwrap();
                    let limit = back + random.choice([0, 1, 4, 20, 40, 40]).unwrap();
                    let big =
                        (front < back && random.u8(..6) == 0).then(|| random.i64(front..back));
                    let barrier = if is_queue {
                        big.unwrap_or(layout::MAX_INDEX)
                    } else {
                        big.map_or(origin, |at| at + 1)
                    };
                    add(random, space, origin, limit - origin);
                    slots.extend([
                        (list.origin, origin),
                        (list.front, front),
                        (list.back, back),
                        (list.limit, limit),
                        (list.barrier, barrier),
                    ]);
                }
            }
        }
        this.slots.extend(slots);
        this
    }

    /// The same with two stacks as the first pair, unless one has a big integer.
    pub fn joined(&self, lists: [ListId; 2], gap: i64) -> Option<Self> {
        let mut this = self.clone();
        let [left, right] = lists.map(|list| {
            let (slots, (start, mut values)) = (
                layout::list(list),
                this.storages.remove(&Space::Stack(list))?,
            );
            values.truncate((this.slots.remove(&slots.back)? - start) as usize);
            (this.slots[&slots.barrier] == start).then_some(values)
        });
        let (left, right, margin, slots) = (
            left?,
            right?,
            i64::from(PAIR_MARGIN),
            layout::pair(PairId(0)),
        );
        let cursor = margin + left.len() as i64;
        let end = cursor + gap + right.len() as i64 + margin;
        this.slots.extend([
            (slots.start, 0),
            (slots.cursor, cursor),
            (slots.end, end),
            (slots.gap, gap),
        ]);
        this.slots.extend(
            (slots.spares..)
                .take(margin as usize)
                .map(|slot| (slot, 77)),
        );
        this.storages
            .insert(Space::Pair(PairId(0)), (0, vec![77; end as usize]));
        for (place, value) in this
            .places_in_pair()
            .into_iter()
            .zip(left.into_iter().chain(right.into_iter().rev()))
        {
            *this.element(place.0, place.1.into())? = value;
        }
        Some(this)
    }

    /// Where the values of the first pair are, from left to right.
    fn places_in_pair(&self) -> Vec<(Space, i64)> {
        let (slots, margin, space) = (
            layout::pair(PairId(0)),
            i64::from(PAIR_MARGIN),
            Space::Pair(PairId(0)),
        );
        let Some(&cursor) = self.slots.get(&slots.cursor) else {
            return Vec::new();
        };
        let top = cursor + self.slots[&slots.gap];
        let left = (margin..cursor).map(|at| {
            if at < top {
                (space, at)
            } else {
                (Space::Var, i64::from(slots.spares) + at - top)
            }
        });
        left.chain((top..self.slots[&slots.end] - margin).map(|at| (space, at)))
            .collect()
    }

    /// The word at `index` of `space`, if there is one.
    pub fn element(&mut self, space: Space, index: i128) -> Option<&mut i64> {
        if matches!(space, Space::Var | Space::Pointer | Space::Bound) {
            return self.slots.get_mut(&index.try_into().ok()?);
        }
        let (start, room) = self.storages.get_mut(&space)?;
        room.get_mut(usize::try_from(index - i128::from(*start)).ok()?)
    }

    /// A cell of the tape or the array, or of its margins.
    pub fn cell_or_margin(&mut self, space: Space, index: i128) -> Option<i64> {
        let last = match space {
            Space::Tape => i128::from(*self.slots.get(&layout::TAPE_LAST)?),
            _ => self.storages.get(&space)?.1.len() as i128 - 1,
        };
        let margin = i128::from(space.margin());
        let narrow = |cell: i64| {
            if space == Space::Tape {
                (cell as i32).into()
            } else {
                cell
            }
        };
        (-margin..=last + margin)
            .contains(&index)
            .then(|| self.element(space, index).map_or(0, |cell| narrow(*cell)))
    }

    pub fn has_big_in_queue(&self) -> bool {
        self.slots
            .get(&slots(LISTS[2]).barrier)
            .is_some_and(|&barrier| barrier < layout::MAX_INDEX)
    }

    /// Whether no program could tell the two apart.
    pub fn is_like(&self, other: &Self) -> bool {
        let paired = |memory: &Self| -> Vec<_> {
            let places = memory.places_in_pair().into_iter();
            places
                .map(|(space, at)| match space {
                    Space::Var => memory.slots[&(at as u32)],
                    _ => memory.storages[&space].1[at as usize],
                })
                .collect()
        };
        self.contents().eq(other.contents()) && paired(self) == paired(other)
    }

    /// A queue may lie anywhere in its room. On a tape only 32 bits of each cell and variable
    /// count.
    fn contents(&self) -> impl Iterator<Item = i64> {
        let ends = self::slots(LISTS[2]);
        let slots = self.slots.iter().filter(move |slot| {
            ![VARIABLES, ends.front, ends.back].contains(slot.0)
                && *slot.0 < layout::pair(PairId(0)).spares
        });
        let live = self.storages.iter().flat_map(|(&space, (start, room))| {
            let at = |slot: u32| (self.slots[&slot] - start) as usize;
            let live = match space {
                Space::Output => &room[..at(layout::OUTPUT_END)],
                Space::Stack(_) | Space::Queue(_) => {
                    &room[at(self::slots(space).front)..at(self::slots(space).back)]
                }
                Space::Pair(_) => &[],
                _ => room,
            };
            live.iter().copied().chain([live.len() as i64])
        });
        slots.map(|slot| *slot.1).chain(live).map(|word| {
            if self.kind == Kind::Tape {
                (word as i32).into()
            } else {
                word
            }
        })
    }
}
