//! What happens when a guard fails: the run goes on carefully, and the assumptions are corrected.

use esojit_ir::code::{Label, Machine, Need};
use esojit_ir::ssa::Reason;

use super::bytecode::UnitId;
use super::{Engine, Mode};
use crate::runtime::Stop;
use crate::stats::Activity;

/// Failures are judged this many at a time.
const BATCH: u32 = 24;
/// They are too frequent if the fuel spent between two is less than this, on average. The careful
/// run of a block costs a few hundredths of it.
const TOLERABLE_INTERVAL: i64 = 1 << 16;

/// How often guards are failing. The rate is the whole program's, since many units that each fail
/// now and then cost as much as one that always does.
#[derive(Default)]
pub struct Failures {
    count: u32,
    /// The fuel that had been spent at the start of this batch.
    since: i64,
    are_frequent: bool,
}

impl Failures {
    fn add(&mut self, now: i64) {
        self.count = (self.count + 1) % BATCH;
        if self.count == 0 {
            self.are_frequent =
                now - std::mem::replace(&mut self.since, now) < i64::from(BATCH) * TOLERABLE_INTERVAL;
        }
    }
}

impl Engine<'_, '_> {
    /// Goes on after a guard of `unit` failed for `reason`.
    pub(super) fn recover(&mut self, unit: UnitId, reason: Reason) -> Result<UnitId, Stop> {
        let is_mended = match reason {
            Reason::Capacity => self.runtime.make_room(),
            Reason::Output => {
                self.meter.switch(Activity::Writing);
                self.runtime.make_room_for_output()?
            }
            _ => false,
        };
        if is_mended {
            return Ok(unit);
        }
        let next = self.run_carefully(unit)?;
        if reason == Reason::Bounds && self.widen_window() {
            // Computed addresses mean arrays, which are often large.
            self.runtime.arena.prefer_large_pages();
            return Ok(self.drop_all_code(self.bytecode.label(next)));
        }
        self.count_failure(unit, reason);
        Ok(next)
    }

    /// Returns whether the block just run had a computed address outside the window.
    fn widen_window(&mut self) -> bool {
        let Machine::Array { cells, named } = &self.fragments.machine else { return false };
        let window = &mut self.fragments.assumptions.window;
        let before = window.cells.clone();
        for &address in &self.careful.computed_addresses {
            if !window.cells.contains(&address) {
                window.widen(address, named, *cells);
            }
        }
        window.cells != before
    }

    /// A length test that has failed is ordinary control flow from now on.
    pub(super) fn learn_underflow(&mut self, label: Label, need: Need) {
        if self.underflows.insert((label, need.enough)) {
            self.fragments.assumptions.failed_needs.insert(need.enough);
            self.fragments.forget(label);
            self.epoch += 1;
        }
    }

    fn count_failure(&mut self, unit: UnitId, reason: Reason) {
        let (now, label) = (self.fuel_given - *self.fuel(), self.bytecode.label(unit));
        self.failures.add(now);
        let count = self.record(unit).failures.wrapping_add(1);
        self.record(unit).failures = count;
        let is_frequent = count.is_multiple_of(BATCH) && self.failures.are_frequent;
        let caution = self.fragments.assumptions.caution(label);
        // A branch that was bet on is seen to have gone both ways by the next compile.
        let backs_off = is_frequent && reason != Reason::Cold && caution.after(reason) != caution;
        if backs_off {
            self.fragments.assumptions.cautions.insert(label, caution.after(reason));
            self.fragments.forget(label);
            self.epoch += 1;
        }
        let (epoch, record) = (self.epoch, self.record(unit));
        let is_stale = record.epoch != epoch && (backs_off || count.is_power_of_two());
        if is_stale || reason == Reason::Cold {
            record.specialised = None;
        }
        if is_stale {
            record.epoch = epoch;
            if record.mode == Mode::Interpreted {
                record.mode = Mode::New;
                self.bytecode.hand_over(unit);
            }
            self.fragments.forget_fused(label);
        }
    }
}
