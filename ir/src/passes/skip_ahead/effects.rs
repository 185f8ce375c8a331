//! Recognises what a loop does to the elements that its pointers pass.

use crate::passes::induction::{Induction, Update};
use crate::ssa::{Address, Cond, Inst, Space, Value};

/// A loop test that compares an element under a moving pointer with an invariant.
pub struct Seeking {
    pub element: Value,
    pub address: Address,
    pub stride: i64,
    /// The loop goes on while this holds.
    pub cond: Cond,
    pub operand: Option<Value>,
    pub element_is_left: bool,
}

impl Seeking {
    pub fn find(induction: &Induction) -> Option<Self> {
        let (cond, left, right) = induction.comparison(induction.test, induction.stays_if);
        let element_is_left = !induction.is_invariant(left);
        let (tested, operand) = if element_is_left {
            (left, right)
        } else {
            (right?, Some(left))
        };
        let (element, is_narrow) = match induction.body[tested] {
            Inst::Narrow(element) => (element, true),
            _ => (tested, false),
        };
        let Inst::Load(address) = induction.body[element] else {
            return None;
        };
        let stride = induction.step(address.index?).filter(|&step| step != 0)?;
        let fits = is_narrow == (address.space == Space::Tape)
            && address.space.width() > 1
            && !matches!(cond, Cond::Below | Cond::NotBelow)
            && operand.is_none_or(|operand| induction.is_invariant(operand));
        // The loop must not write what it is about to test. Stores that move are a pour's, which
        // stays ahead.
        let is_untouched = induction.body.stores().all(|(at, value)| {
            at.space != address.space || induction.update(at, value) == Update::Moves
        });
        (fits && is_untouched).then_some(Self {
            element,
            address,
            stride,
            cond,
            operand,
            element_is_left,
        })
    }
}

/// Stores under a moving pointer that push just what the round pops.
pub struct Pouring {
    pub from: Address,
    pub to: Address,
    pub per_round: i64,
    /// Whether the round that ends the loop moves its elements unchanged too.
    pub takes_last_round: bool,
    /// Whether they are integers of any size, whose high words move with them.
    pub has_highs: bool,
}

impl Pouring {
    pub fn find(
        induction: &Induction,
        stores: &[(Address, Value)],
        seek: Option<&Seeking>,
    ) -> Option<Self> {
        let body = induction.body;
        let (highs, stores): (Vec<_>, Vec<_>) = stores
            .iter()
            .partition(|store| store.0.space.base().is_some());
        let stores: Vec<(Address, Value)> = stores;
        let per_round = stores.len() as i64;
        let to = Address {
            offset: 0,
            ..stores.first()?.0
        };
        let mut from = None;
        let mut takes_last_round = true;
        for &(address, mut value) in &stores {
            // In every round that goes on, the tested element equals what it is compared with.
            let equals_tested = |seek: &&Seeking| {
                seek.cond == Cond::Eq
                    && seek
                        .operand
                        .map_or(body.constant(value) == Some(0), |it| it == value)
            };
            if let Some(seek) = seek.filter(equals_tested) {
                value = seek.element;
                takes_last_round = false;
            }
            let Inst::Load(source) = body[value] else {
                return None;
            };
            let (offset, step) = match source.space {
                Space::Stack(_) if source.space != to.space => (-1 - address.offset, -per_round),
                Space::Queue(_) => (address.offset, per_round),
                _ => return None,
            };
            let start = Address {
                offset: 0,
                ..source
            };
            let fits = Address {
                offset: 0,
                ..address
            } == to
                && (0..per_round).contains(&address.offset.into())
                && source.offset == offset
                && induction.step(source.index?) == Some(step)
                && start != to
                && *from.get_or_insert(start) == start;
            let has = |at: Address, inst: Inst| {
                highs
                    .iter()
                    .any(|&(to, high): &(Address, Value)| to == at && body[high] == inst)
            };
            let moves_high = has(address.high(), Inst::Load(source.high()))
                && has(source.high(), Inst::Const(0));
            if !fits || !(highs.is_empty() || moves_high) {
                return None;
            }
        }
        let has_highs = !highs.is_empty();
        if has_highs && (highs.len() != 2 * stores.len() || !takes_last_round) {
            return None;
        }
        let pushes = matches!(to.space, Space::Stack(_) | Space::Queue(_))
            && induction.step(to.index?)? == per_round;
        let from = from.filter(|_| pushes)?;
        let is_alone = body
            .stores()
            .all(|(at, _)| at.space != from.space || at.index == to.index);
        is_alone.then_some(Self {
            from,
            to,
            per_round,
            takes_last_round,
            has_highs,
        })
    }

    pub fn turns_queue(&self) -> bool {
        self.from.space == self.to.space
    }
}
