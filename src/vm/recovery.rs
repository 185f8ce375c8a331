//! Which assumption to change, and which code to make again, when guards fail.
//!
//! The careful evaluator has run the block by then, so nothing here bears on what the program does.

use esojit_ir::code::{Label, Need};
use esojit_ir::ssa::Reason;
use rustc_hash::FxHashSet;

use super::bytecode::LabelId;
use super::code_table::CodeTable;
use super::rate::Rate;

/// Failures are judged this many at a time.
const BATCH: u32 = 24;
/// They are too frequent if the fuel spent between two is less than this, on average. The careful
/// run of a block costs a few hundredths of it.
const TOLERABLE_INTERVAL: i64 = 1 << 16;

pub struct Recovery {
    /// The whole program's, since many labels that each fail now and then cost as much as one that
    /// always does.
    rate: Rate,
    /// How often the guards of each label have failed.
    failures: Vec<u32>,
    /// Each block that has underflowed, with the `enough` label of the test. Blocks may share a
    /// test.
    underflows: FxHashSet<(Label, Label)>,
}

impl Recovery {
    pub fn new() -> Self {
        Self {
            rate: Rate::new(BATCH, TOLERABLE_INTERVAL),
            failures: Vec::new(),
            underflows: FxHashSet::default(),
        }
    }

    /// Labels are being numbered afresh.
    pub fn forget_labels(&mut self) {
        self.failures.clear();
    }

    /// The fragment at `id` has failed since a length test of the block at `label` did.
    ///
    /// The test becomes ordinary control flow if that is frequent, or is the only way out of a loop.
    /// Otherwise it is cheaper as a guard, since a branch ends a fragment.
    pub fn underflowed(
        &mut self,
        code: &mut CodeTable,
        id: LabelId,
        label: Label,
        need: Need,
        spent: i64,
    ) {
        let count = self.count_failure(id, spent);
        let is_due = (count >= BATCH && self.rate.is_high()) || code.is_endless(id);
        if is_due && self.underflows.insert((label, need.enough)) {
            code.change_assumptions(label, |assumptions| {
                _ = assumptions.failed_needs.insert(need.enough);
            });
        }
        if self.underflows.contains(&(label, need.enough)) && code.is_stale(id) {
            code.refresh(id);
        }
    }

    fn count_failure(&mut self, id: LabelId, spent: i64) -> u32 {
        self.rate.add(spent);
        if self.failures.len() <= id.index() {
            self.failures.resize(id.index() + 1, 0);
        }
        self.failures[id.index()] = self.failures[id.index()].wrapping_add(1);
        self.failures[id.index()]
    }

    /// A guard at `id` has failed, when the run had `spent` so much fuel.
    pub fn guard_failed(&mut self, code: &mut CodeTable, id: LabelId, reason: Reason, spent: i64) {
        let count = self.count_failure(id, spent);
        let is_frequent = count.is_multiple_of(BATCH) && self.rate.is_high();
        let caution = code.caution(id).after(reason);
        // A branch that was bet on is seen to have gone both ways by the next compile.
        let backs_off = is_frequent
            && reason != Reason::Cold
            && caution != code.caution(id)
            && !code.may_improve(id);
        if backs_off {
            let label = code.label(id);
            code.change_assumptions(label, |assumptions| {
                _ = assumptions.cautions.insert(label, caution);
            });
        }
        // Making it again may not help, so that is tried ever more seldom.
        if code.is_stale(id)
            && (backs_off || count.is_power_of_two() || (is_frequent && code.predates_learning(id)))
        {
            code.refresh(id);
        } else if reason == Reason::Cold {
            code.forget_bets(id);
        }
    }
}
