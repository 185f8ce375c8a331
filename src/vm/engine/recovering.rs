//! The engine's way on from a guard that has failed: a remedy, or else a careful run that
//! [recovery](crate::vm::recovery) learns from.

use esojit_ir::fragment::MAX_FUSED_BLOCKS;
use esojit_ir::ssa::Reason;

use super::Engine;
use super::unfolding::TRESPASS;
use crate::runtime::{Remedy, Stop};
use crate::vm::bytecode::LabelId;
use crate::vm::code_table::Invalidated;
use crate::vm::monitor::Activity;

impl Engine<'_, '_, '_> {
    /// Goes on after a guard has failed for `reason`.
    pub(super) fn recover(&mut self, at: LabelId, reason: Reason) -> Result<LabelId, Stop> {
        let remedy = match reason {
            Reason::Capacity => self.runtime.make_room(),
            Reason::Output => {
                self.monitor.switch(Activity::Writing);
                self.runtime.make_room_for_output()?
            }
            Reason::Overflow => self.runtime.answer_refusal()?,
            Reason::Seat => {
                let spent = self.fuel.spent(&mut self.runtime.arena);
                self.recovery
                    .reseat(&mut self.code, &mut self.runtime, at, spent)
            }
            Reason::Input
                if let Err(Invalidated) = self
                    .recovery
                    .review_input(&mut self.code, &mut self.runtime) =>
            {
                return Ok(self.drop_all_code(at, "the input is now better read another way"));
            }
            Reason::Steps => {
                self.careful_label = self.code.label(at);
                return Err(Stop::Trap(None));
            }
            _ => Remedy::NotFound,
        };
        if remedy == Remedy::Found {
            return Ok(at);
        }
        // What failed may lie in any block of the fragment, and a sketch would learn nothing of it.
        let is_instructive = matches!(
            reason,
            Reason::Depth | Reason::Bounds | Reason::Overflow | Reason::Frozen | Reason::Trap
        ) && self.recovery.is_curious(at);
        let (mut next, mut is_explained) = (at, false);
        for _ in 0..if is_instructive { MAX_FUSED_BLOCKS } else { 1 } {
            if !self.is_allowed(next) {
                return Ok(self.fold(next, TRESPASS));
            }
            let ran = self.run_carefully(next)?;
            next = ran.next;
            if reason == Reason::Bounds
                && let Err(Invalidated) =
                    self.code.open_window(&self.careful.computed_addresses, || {
                        self.unfolding.named_by_guest(self.runtime.arena.cells())
                    })
            {
                // Computed addresses mean arrays, which are often large.
                self.runtime.arena.prefer_large_pages();
                return Ok(self.follow_window(next));
            }
            if let Some((label, need)) = ran.underflow {
                let spent = self.fuel.spent(&mut self.runtime.arena);
                self.recovery
                    .underflowed(&mut self.code, at, label, need, spent);
                return Ok(next);
            }
            is_explained |= !self.careful.experience.is_empty();
            if (is_explained && ran.has_branched)
                || self.code.has_fragment(next)
                || *self.runtime.arena.fuel() < 0
            {
                break;
            }
        }
        let spent = self.fuel.spent(&mut self.runtime.arena);
        match self
            .recovery
            .guard_failed(&mut self.code, at, reason, spent)
        {
            Ok(()) => Ok(next),
            Err(Invalidated) => {
                Ok(self.drop_all_code(next, "values that seemed to wrap keep leaving their range"))
            }
        }
    }
}
