//! Hands an unfolded program to a debugger, and takes it back in whatever state that has brought it to.

use esojit_ir::code::Label;

use super::Unfolding;
use super::versions::{BEYOND, Kind, Known};
use crate::runtime::Arena;

/// A new version is made after so many statements in a row have had none.
const MAX_MISSES: u32 = 1 << 10;

#[derive(Default)]
pub struct Pause {
    /// The frozen cells, with what code takes them to hold.
    frozen: Vec<(u32, i64)>,
    misses: u32,
}

pub enum Resumption {
    At(Label),
    /// A statement that comes soon is likely to have a version, and this has none.
    Later,
    /// The guest's code is not what it was, so the program must be folded.
    Stale,
}

impl Unfolding<'_> {
    /// Returns the statement of `label`. No code may run until the program has been [resumed](Self::resume).
    pub fn pause(&self, label: Label, arena: &mut Arena) -> Label {
        let Some(unfolded) = &mut *self.unfolded.borrow_mut() else {
            return label;
        };
        let (frozen, cells) = (unfolded.memory.frozen.iter(), arena.cells());
        unfolded.pause = Pause {
            frozen: frozen.map(|&it| (it, cells[it as usize])).collect(),
            misses: 0,
        };
        unfolded.settle(label, arena)
    }

    /// Where to go on from the statement `label`.
    pub fn resume(&self, label: Label, arena: &mut Arena) -> Resumption {
        let Some(unfolded) = &mut *self.unfolded.borrow_mut() else {
            return Resumption::At(label);
        };
        let (statement, cells) = (label.0.try_into().unwrap_or(BEYOND), arena.cells());
        let value = |variable: u8| cells[unfolded.variables[usize::from(variable)] as usize];
        let known = match unfolded.versions.agreeing(statement, value) {
            Some(known) => known,
            None if unfolded.pause.misses < MAX_MISSES => {
                unfolded.pause.misses += 1;
                return Resumption::Later;
            }
            None => Known::of(unfolded.steady & unfolded.versions.carried, value),
        };
        if unfolded
            .pause
            .frozen
            .iter()
            .any(|&(cell, held)| cells[cell as usize] != held)
        {
            return Resumption::Stale;
        }
        unfolded.set_marks(1, arena);
        Resumption::At(unfolded.versions.label(Kind::Settled(statement), known))
    }
}
