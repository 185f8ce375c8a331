//! The engine's steps into and out of a [guest](crate::vm::guest).

use esojit_ir::code::Machine;
use esojit_ir::passes::Rewrite;

use super::Engine;
use crate::vm::bytecode::LabelId;
use crate::vm::cost;
use crate::vm::guest::Reading;
use crate::vm::monitor::Activity;

/// No merger can mend a jump that has too many targets, so it weighs far more than another exit.
const ENTRIES_PER_STRAY_JUMP: u64 = 32;

pub const TRESPASS: &str = "the guest reaches its own code, or its interpreter's variables";

impl Engine<'_, '_, '_> {
    fn reading(&mut self) -> Reading {
        let stats = &self.monitor.stats;
        Reading {
            spent: self.fuel.spent(&mut self.runtime.arena),
            translating: self.code.translation_fuel(),
            entries: (stats.baseline.entries
                + stats.cranelift.entries
                + ENTRIES_PER_STRAY_JUMP * self.code.bytecode.stray_jumps)
                as i64,
        }
    }

    /// Unfolds an interpreter or folds it again, if it is time to.
    pub(super) fn review_unfolding(&mut self, at: LabelId) -> Option<LabelId> {
        let now = self.reading();
        let surveys = self.surveys.as_mut()?;
        if let Some(versions) = self.unfolding.versions() {
            return surveys
                .is_wasteful(now, versions)
                .then(|| self.fold(at, "compiling the guest costs more than it saves"));
        }
        let (window, Machine::Array { named, .. }) = (
            &self.code.assumptions().window.cells,
            self.code.optimiser.machine(),
        ) else {
            return None;
        };
        if window.is_empty() || !surveys.take_turn(now) {
            return None;
        }
        self.monitor.switch(Activity::Translating);
        // SAFETY: the engine owns the arena, and makes no block while it has a part of it in hand.
        let version = unsafe {
            self.unfolding
                .unfold(self.code.label(at), &mut self.runtime.arena, named, window)
        }?;
        let assumptions = self.code.optimiser.assumptions_mut();
        assumptions.is_unfolded = true;
        self.plain_window = std::mem::take(&mut assumptions.window);
        self.code.optimiser.tally().add(Rewrite::Unfold, 1);
        self.drop_all_code(
            at,
            "this is an interpreter, and its guest is compiled from now on",
        );
        Some(self.code.id(version))
    }

    /// Goes back to the interpreter's own statements.
    pub(super) fn fold(&mut self, at: LabelId, why: &str) -> LabelId {
        let statement = self
            .unfolding
            .fold(self.code.label(at), &mut self.runtime.arena);
        let now = self.reading();
        self.surveys.iter_mut().for_each(|surveys| surveys.end(now));
        let assumptions = self.code.optimiser.assumptions_mut();
        (assumptions.is_unfolded, assumptions.has_marks) = (false, false);
        assumptions.window = std::mem::take(&mut self.plain_window);
        self.drop_all_code(at, why);
        self.code.id(statement)
    }

    /// Whether the block at `at` may be run carefully, or the program must be folded first.
    pub(super) fn is_allowed(&mut self, at: LabelId) -> bool {
        !self.code.assumptions().is_unfolded
            || self.code.block(at).is_none_or(|block| {
                self.unfolding
                    .allows(self.code.label(at), &block, self.runtime.arena.cells())
            })
    }

    /// Protects the cells that new blocks rely on, before any of those runs.
    pub(super) fn mark_frozen(&mut self, at: LabelId) -> LabelId {
        let (arena, assumptions) = (&mut self.runtime.arena, self.code.assumptions());
        let (steps, is_exposed) = self.unfolding.mark(arena, &assumptions.window.cells);
        let is_unprotected = is_exposed && !assumptions.has_marks;
        self.code.charge(cost::UNFOLDED_STEP * steps as i64, arena);
        if is_unprotected {
            self.follow_window(at)
        } else {
            at
        }
    }

    /// Drops all code, since the window or what lies in it has changed.
    pub(super) fn follow_window(&mut self, at: LabelId) -> LabelId {
        let assumptions = self.code.optimiser.assumptions_mut();
        if !self.unfolding.allows_window(&assumptions.window.cells) {
            return self.fold(at, TRESPASS);
        }
        assumptions.has_marks = self.unfolding.has_frozen(&assumptions.window.cells);
        self.drop_all_code(at, "computed addresses reach other cells than was assumed")
    }
}
