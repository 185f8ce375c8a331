//! Chooses the fragments of a region.

use std::collections::VecDeque;
use std::rc::Rc;

use esojit_ir::code::Label;
use esojit_ir::ssa::{Function, Target, Test};
use rustc_hash::FxHashSet;

use super::{Engine, Mode};

/// A first compile leaves out the units that have had less than one in this many of a hot one's visits.
const WARM: u32 = 8;

/// How far a selection may reach.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// Up to where other regions can be entered.
    Unserved,
    /// Through other regions too, which it then replaces.
    All,
}

impl Scope {
    /// The most instructions that a selection takes. A first compile is a guess, and stays cheap. A
    /// merger has been paid for; its cap bounds the pause, and Cranelift's time and memory.
    pub const fn max_size(self) -> usize {
        match self {
            Self::Unserved => 400,
            Self::All => 60_000,
        }
    }
}

impl Engine<'_, '_> {
    fn mode_at(&mut self, label: Label) -> Option<Mode> {
        let record = self.record(self.bytecode.find(label)?);
        (record.mode != Mode::New || record.epoch > 0).then_some(record.mode)
    }

    fn is_warm(&self, label: Label) -> bool {
        let left = self.bytecode.find(label).and_then(|unit| self.bytecode.visits_left(unit));
        left.zip(self.tiering.visits_until_hot()).is_none_or(|(left, all)| left <= all - all / WARM)
    }

    fn specialised(&mut self, label: Label) -> Option<Rc<Function>> {
        let unit = self.unit(label);
        // A computed jump may have found new targets.
        let is_settled = |fragment: &Rc<Function>| {
            !fragment.entry().terminator.edges.iter().any(|edge| matches!(edge.target, Target::Computed(_)))
        };
        let known = self.record(unit).specialised.take().filter(is_settled);
        let fragment = known.or_else(|| self.fragments.specialised(label, &self.bytecode))?;
        Some(Rc::clone(self.record(unit).specialised.insert(fragment)))
    }

    /// What has run and is nearest to `root`, in the order that it was first reached.
    pub(super) fn select(&mut self, root: Label, scope: Scope) -> Vec<Rc<Function>> {
        let (mut seen, mut pending) = (FxHashSet::from_iter([root]), VecDeque::from([root]));
        let (mut fragments, mut size) = (Vec::new(), 0);
        while let Some(label) =
            pending.pop_front().filter(|_| size < scope.max_size() && !(self.fragments.gives_up)())
        {
            let Some(fragment) = self.specialised(label) else { continue };
            let terminator = &fragment.entry().terminator;
            for next in terminator.edges.iter().filter_map(|edge| edge.label()) {
                let is_wanted = match self.mode_at(next) {
                    Some(Mode::Native(..)) => scope == Scope::All,
                    Some(Mode::Interpreted) if scope == Scope::Unserved => self.is_warm(next),
                    mode => mode.is_some() || terminator.test == Test::Always,
                };
                if is_wanted && seen.insert(next) {
                    pending.push_back(next);
                }
            }
            size += fragment.size() + 1;
            fragments.push(fragment);
        }
        fragments.sort_by_cached_key(|fragment| {
            self.bytecode.find(fragment.entry().label).map(|unit| unit.index())
        });
        fragments
    }
}
