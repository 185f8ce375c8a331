//! Lowers the steps on stacks and queues.

use super::{Lowering, pointer};
use crate::code::{ListId, ListKind, Need};
use crate::layout;
use crate::ssa::{Address, BinOp, Cond, Reason, Space, Terminator, Value};

impl Lowering<'_> {
    pub(super) fn space(&self, list: ListId) -> Space {
        match self.machine.lists()[usize::from(list.0)] {
            ListKind::Stack => Space::Stack(list),
            ListKind::Queue => Space::Queue(list),
        }
    }

    /// Guards that the next `count` values of `list` are there, and on this side of its barrier.
    fn require(&mut self, list: ListId, count: i32) {
        let slots = layout::list(list);
        let back = self.out.load(pointer(slots.back));
        let barrier = self.bound(slots.barrier);
        if self.space(list) == Space::Stack(list) {
            self.gap(barrier, back, count, Reason::Depth);
        } else {
            let front = self.out.load(pointer(slots.front));
            self.gap(front, back, count, Reason::Depth);
            self.gap(front, barrier, count, Reason::Depth);
        }
    }

    pub(super) fn need(&mut self, Need { list, count, .. }: Need) {
        let held = self
            .held
            .iter()
            .rev()
            .filter(|it| it.0 == list)
            .take(count.into())
            .count();
        if let missing @ 1.. = i32::from(count) - held as i32 {
            self.require(list, missing);
        }
    }

    pub(super) fn pop(&mut self, list: ListId) -> Value {
        if let Some(at) = self.held.iter().rposition(|it| it.0 == list) {
            return self.held.remove(at).1;
        }
        self.require(list, 1);
        // A short queue gives what was just pushed, but the place is read all the same, so it must
        // be there.
        if self.space(list) == Space::Queue(list) && self.grown.contains(&list) {
            self.check_room_in(list);
        }
        let address = match self.space(list) {
            space @ Space::Stack(_) => {
                Address::at(space, self.advance(layout::list(list).back, -1), -1)
            }
            space => Address::at(space, self.advance(layout::list(list).front, 1), 0),
        };
        let low = self.out.load(address);
        if !self.assumptions.mixed.contains(list) {
            return low;
        }
        let high = self.out.load(address.high());
        let zero = self.out.builder.constant(0);
        self.out.store(address.high(), zero);
        self.join(low, high)
    }

    pub(super) fn check_room(&mut self) {
        for list in std::mem::take(&mut self.grown) {
            self.check_room_in(list);
        }
    }

    fn check_room_in(&mut self, list: ListId) {
        let slots = layout::list(list);
        let back = self.out.load(pointer(slots.back));
        let limit = self.bound(slots.limit);
        self.gap(back, limit, 0, Reason::Capacity);
        if self.space(list) == Space::Queue(list) {
            let origin = self.bound(slots.origin);
            let front = self.out.load(pointer(slots.front));
            self.gap(origin, front, 0, Reason::Capacity);
        }
    }

    pub(super) fn branch_on(&mut self, need: Need) -> Terminator {
        let slots = layout::list(need.list);
        let front = match self.space(need.list) {
            Space::Stack(_) => self.bound(slots.origin),
            _ => self.out.load(pointer(slots.front)),
        };
        let back = self.out.load(pointer(slots.back));
        let length = self.out.builder.binary(BinOp::Sub, back, front);
        let enough = self
            .out
            .builder
            .compare_with(Cond::Ge, length, need.count.into());
        self.branch(enough, [need.enough, need.short])
    }

    /// With `to_front`, a queue takes it where pops take from.
    pub(super) fn push(&mut self, list: ListId, value: Value, to_front: bool) {
        if self.space(list) == Space::Queue(list) || self.assumptions.mixed.contains(list) {
            return self.store_pushed(list, value, to_front);
        }
        let word = self.as_word(value);
        self.held.push((list, word));
    }

    pub(super) fn release_held(&mut self) {
        for (list, word) in std::mem::take(&mut self.held) {
            self.store_pushed(list, word, false);
        }
    }

    fn store_pushed(&mut self, list: ListId, value: Value, to_front: bool) {
        let slots = layout::list(list);
        let address = match self.space(list) {
            space @ Space::Queue(_) if to_front => {
                Address::at(space, self.advance(slots.front, -1), -1)
            }
            space => Address::at(space, self.advance(slots.back, 1), 0),
        };
        let low = match self.assumptions.mixed.contains(list) {
            true => {
                let [low, high] = self.words(value);
                self.out.store(address.high(), high);
                low
            }
            false => self.as_word(value),
        };
        self.out.store(address, low);
        if !self.grown.contains(&list) {
            self.grown.push(list);
        }
    }
}
