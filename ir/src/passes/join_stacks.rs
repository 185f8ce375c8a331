//! Moves a fragment's two stacks into the buffer that they [share](layout::PairSlots), where a value
//! that goes from one to the other stays in its place.
//!
//! ```text
//! v2 = load stack1[v1 - 1]                  within gap, 0, 0, seat
//! store stack0[v0], v2                →     store cursor, v0 + 1
//! store back0, v0 + 1; store back1, v1 - 1
//! ```
//!
//! The result is for one gap, the fragment's *seat*, which it guards. With that known, each element
//! of either stack has a constant offset from the cursor. It is exact for any seat: a store that puts
//! back what is there goes, and the others stay.

use crate::build::Transaction;
use crate::code::ListId;
use crate::layout::{self, PAIR_MARGIN, PairId};
use crate::ssa::{Address, BinOp, BlockId, Function, Inst, Reason, Space, Value};

const MARGIN: i32 = PAIR_MARGIN as i32;
/// The gaps that a fragment may start and end with.
pub const SEATS: std::ops::RangeInclusive<i32> = -MARGIN..=1 << 12;

/// Values that a fragment pops from one stack and leaves on another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Crossing {
    /// The two.
    pub lists: [ListId; 2],
    /// The gap with which they would stay in their places.
    pub seat: i32,
    /// How many.
    pub count: u32,
}

/// How far a fragment moves the top of `list`, if that is a constant.
pub fn growth(fragment: &Function, list: ListId) -> Option<i32> {
    let back = Address::slot(Space::Pointer, layout::list(list).back);
    let Some((_, stored)) = fragment.stores().find(|store| store.0 == back) else {
        return Some(0);
    };
    let (base, by) = fragment.split_offset(stored);
    (fragment[base] == Inst::Load(back)).then_some(by.try_into().ok()?)
}

/// Those of `fragment`, the largest last.
pub fn crossings(fragment: &Function) -> Vec<Crossing> {
    let mut found: Vec<Crossing> = Vec::new();
    for (to, value) in fragment.stores() {
        let (
            Space::Stack(target),
            Inst::Load(
                from @ Address {
                    space: Space::Stack(source),
                    ..
                },
            ),
        ) = (to.space, fragment[value])
        else {
            continue;
        };
        let (lists, seat) = ([source, target], to.offset + 1 + from.offset);
        match found
            .iter_mut()
            .find(|it| (it.lists, it.seat) == (lists, seat))
        {
            Some(crossing) => crossing.count += 1,
            None => found.push(Crossing {
                lists,
                seat,
                count: 1,
            }),
        }
    }
    found.retain(|it| {
        matches!(
            it.lists.map(|list| growth(fragment, list)),
            [Some(..0), Some(1..)]
        )
    });
    found.sort_by_key(|it| it.count);
    found
}

/// Which of `lists` has the slot at `address`.
fn owner(address: Address, lists: [ListId; 2]) -> Option<usize> {
    let list = match address.space {
        Space::Stack(list) => list,
        Space::Pointer | Space::Bound => layout::list_of(address.offset as u32)?,
        _ => return None,
    };
    lists.iter().position(|&it| it == list)
}

/// Whether `fragment` has anything to do with `lists`.
pub fn touches(fragment: &Function, lists: [ListId; 2]) -> bool {
    fragment
        .insts
        .iter()
        .any(|inst| matches!(*inst, Inst::Load(address) if owner(address, lists).is_some()))
}

/// `fragment` with `lists` joined as `pair`, for this `seat`; and the gap that it leaves.
pub fn run(
    fragment: &Function,
    pair: PairId,
    lists: [ListId; 2],
    seat: i32,
) -> Option<(Function, i32)> {
    let grown = [growth(fragment, lists[0])?, growth(fragment, lists[1])?];
    let next_seat = seat.checked_sub(grown[0].checked_add(grown[1])?)?;
    let is_plain = |(_, inst): (Value, Inst)| match inst {
        Inst::Load(address) | Inst::Store(address, _)
            if matches!(address.space, Space::Stack(_)) =>
        {
            owner(address, lists).is_none_or(|side| {
                address
                    .index
                    .is_some_and(|index| top_of(fragment, index, lists) == Some((side, 0)))
            })
        }
        _ => !matches!(inst, Inst::Scan { .. } | Inst::Pour { .. }),
    };
    if !(SEATS.contains(&seat)
        && SEATS.contains(&next_seat)
        && fragment.body(BlockId::ENTRY).all(is_plain))
    {
        return None;
    }

    let slots = layout::pair(pair);
    let mut out = Transaction::new(fragment.insts.len());
    let gap = out.load(Address::slot(Space::Var, slots.gap));
    out.emit(Inst::Within {
        value: gap,
        min: seat.into(),
        max: seat.into(),
        reason: Reason::Seat,
    });
    let cursor = out.load(Address::slot(Space::Pointer, slots.cursor));
    let ends = [slots.start, slots.end].map(|slot| out.load(Address::slot(Space::Bound, slot)));
    let buffer = Buffer {
        pair,
        lists,
        seat,
        cursor,
        ends,
    };
    // These come first, so that what is computed from a length knows its range.
    for (_, inst) in fragment.body(BlockId::ENTRY) {
        if let Inst::Gap { high, gap, .. } = inst
            && let Some((side, by)) = top_of(fragment, high, lists)
        {
            buffer.require(&mut out, side, gap - by);
        }
    }
    let values = out.evaluate_with(fragment, |out, old, inst| {
        buffer.translate(out, fragment, old, inst)
    });

    // All that must move is read before anything is stored.
    let mut moves = Vec::new();
    let stored = |side, offset| {
        fragment
            .stores()
            .rfind(|(at, _)| at.space == Space::Stack(lists[side]) && at.offset == offset)
    };
    let overlap = seat - grown[1];
    for offset in seat.min(overlap)..grown[0].min(0) {
        if stored(0, offset).is_none() && buffer.left(offset, seat) != buffer.left(offset, overlap)
        {
            moves.push((
                buffer.left(offset, overlap),
                buffer.load(&mut out, buffer.left(offset, seat)),
            ));
        }
    }
    for (address, value) in fragment.stores() {
        match (owner(address, lists), address.space) {
            (Some(_), Space::Pointer) => {}
            (Some(side), _) if address.offset >= grown[side] => {}
            (Some(0), _) => moves.push((buffer.left(address.offset, overlap), values[value])),
            (Some(_), _) => moves.push((buffer.right(address.offset), values[value])),
            (None, _) => moves.push((values.address(address), values[value])),
        }
    }
    for (address, value) in moves {
        buffer.cover(&mut out, address);
        out.store(address, value);
    }
    buffer.reach(&mut out, grown[0], grown[0]);
    let moved = out.builder.binary_by(BinOp::Add, cursor, grown[0].into());
    out.store(Address::slot(Space::Pointer, slots.cursor), moved);
    if next_seat != seat {
        let next = out.builder.constant(next_seat.into());
        out.store(Address::slot(Space::Var, slots.gap), next);
    }
    let terminator = out.terminator(fragment, &values);
    Some((out.finish(fragment.entry().label, terminator), next_seat))
}

/// Which of `lists` has its top at `value` less some constant, and that constant.
fn top_of(fragment: &Function, value: Value, lists: [ListId; 2]) -> Option<(usize, i32)> {
    let (base, by) = fragment.split_offset(value);
    match fragment[base] {
        Inst::Load(address) if address.space == Space::Pointer => {
            Some((owner(address, lists)?, by.try_into().ok()?))
        }
        _ => None,
    }
}

/// A pair as the new fragment finds it.
struct Buffer {
    pair: PairId,
    lists: [ListId; 2],
    seat: i32,
    cursor: Value,
    ends: [Value; 2],
}

impl Buffer {
    /// The place of the left stack's element at `offset` from its top, where the right one starts at
    /// `overlap`.
    const fn left(&self, offset: i32, overlap: i32) -> Address {
        if offset < overlap {
            Address::at(Space::Pair(self.pair), self.cursor, offset)
        } else {
            Address::slot(
                Space::Var,
                layout::pair(self.pair).spares + (offset - overlap) as u32,
            )
        }
    }

    const fn right(&self, offset: i32) -> Address {
        Address::at(Space::Pair(self.pair), self.cursor, self.seat - 1 - offset)
    }

    /// Guards that the buffer goes from `low` to `high`, as offsets from the cursor.
    fn reach(&self, out: &mut Transaction, low: i32, high: i32) {
        let ([start, end], reason) = (self.ends, Reason::Depth);
        out.emit(Inst::Gap {
            low: start,
            high: self.cursor,
            gap: -low,
            reason,
        });
        out.emit(Inst::Gap {
            low: self.cursor,
            high: end,
            gap: high,
            reason,
        });
    }

    /// Guards that the stack on this `side` has so many values.
    fn require(&self, out: &mut Transaction, side: usize, depth: i32) {
        match side {
            _ if depth <= 0 => {}
            0 => self.reach(out, -depth - MARGIN, 0),
            _ => self.reach(out, 0, self.seat + depth + MARGIN),
        }
    }

    /// Lets the checker see that `address` is in bounds. Given the margins this guard never fails,
    /// and the test of a stack's depth nearly always implies it.
    fn cover(&self, out: &mut Transaction, address: Address) {
        if address.space == Space::Pair(self.pair) {
            self.reach(out, address.offset, address.offset + 1);
        }
    }

    fn load(&self, out: &mut Transaction, address: Address) -> Value {
        self.cover(out, address);
        out.load(address)
    }

    /// `inst` is `old` of `fragment`, with new operands. A stack's top becomes its length, and its
    /// bounds zero.
    fn translate(
        &self,
        out: &mut Transaction,
        fragment: &Function,
        old: Value,
        inst: Inst,
    ) -> Value {
        let top = |value| top_of(fragment, value, self.lists);
        match fragment[old] {
            Inst::Load(address) if let Some(side) = owner(address, self.lists) => {
                match (address.space, side) {
                    (Space::Pointer, 0) => {
                        let length = out.builder.binary(BinOp::Sub, self.cursor, self.ends[0]);
                        out.builder.binary_by(BinOp::Sub, length, MARGIN.into())
                    }
                    (Space::Pointer, _) => {
                        let length = out.builder.binary(BinOp::Sub, self.ends[1], self.cursor);
                        out.builder
                            .binary_by(BinOp::Sub, length, (MARGIN + self.seat).into())
                    }
                    // What lies above a top has no meaning.
                    _ if address.space == Space::Bound || address.offset >= 0 => {
                        out.builder.constant(0)
                    }
                    (_, 0) => self.load(out, self.left(address.offset, self.seat)),
                    _ => self.load(out, self.right(address.offset)),
                }
            }
            Inst::Gap { low, high, .. }
                if top(low).or(top(high)).is_some() || needs_no_room(fragment, low) =>
            {
                Value(0)
            }
            _ => out.emit(inst),
        }
    }
}

/// Whether `top` is that of a stack which keeps none of what is pushed onto it, as one that holds a
/// tape's present cell.
fn needs_no_room(fragment: &Function, top: Value) -> bool {
    let Inst::Load(Address {
        space: Space::Pointer,
        offset,
        ..
    }) = fragment[top]
    else {
        return false;
    };
    let Some(list) = layout::list_of(offset as u32) else {
        return false;
    };
    let mut accesses = fragment.insts.iter().filter_map(|inst| match *inst {
        Inst::Load(address) | Inst::Store(address, _) => Some(address),
        _ => None,
    });
    let is_queue = |address: Address| {
        address.space.lows() == Space::Queue(list)
            || (address.space == Space::Pointer
                && address.offset as u32 == layout::list(list).front)
    };
    growth(fragment, list).is_some_and(|grown| grown <= 0)
        && !accesses
            .any(|it| is_queue(it) || (it.space.lows() == Space::Stack(list) && it.offset >= 0))
}
