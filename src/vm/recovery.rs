//! Which assumption to change, and which code to make again, when guards fail.
//!
//! The careful evaluator has run the block by then, so nothing here bears on what the program does.

use esojit_ir::code::{Label, Need};
use esojit_ir::fragment::Caution;
use esojit_ir::ssa::Reason;
use rustc_hash::FxHashSet;

use super::bytecode::LabelId;
use super::code_table::{CodeTable, Invalidated};
use super::journal::Entry;
use super::rate::Rate;
use crate::runtime::{Remedy, Runtime};

/// Failures are judged this many at a time.
const BATCH: u32 = 24;
/// About what the careful run of a block costs, in fuel.
const FAILURE_COST: i64 = 1 << 11;
/// And what a reading by the routine costs more than one inline.
const READING_COST: i64 = FAILURE_COST / 32;
/// Failures are too frequent if the fuel spent between two is less than this, on average.
const TOLERABLE_INTERVAL: i64 = 32 * FAILURE_COST;

/// A tape's end may only have been near for a while. So code that has become wary is made bold again
/// after this many times what that costs, and ever more seldom; but only if it costs this little.
const WARY_LEASE: i64 = 16;
const LEASE_GROWTH: i64 = 8;
const CHEAP: i64 = 1 << 24;

pub struct Recovery {
    /// The whole program's, since many labels that each fail now and then cost as much as one that
    /// always does.
    rate: Rate,
    /// How often the guards of each label have failed.
    failures: Vec<u32>,
    /// Each block that has underflowed, with the `enough` label of the test. Blocks may share a
    /// test.
    underflows: FxHashSet<(Label, Label)>,
    /// The fuel that had been spent when a label last became wary, unless none is.
    wary_since: Option<i64>,
    wary_lease: i64,
    /// The [counts of input](Runtime::readings) when the present way of reading it last seemed the better.
    readings: [u64; 2],
}

impl Recovery {
    pub fn new() -> Self {
        Self {
            rate: Rate::new(BATCH, TOLERABLE_INTERVAL),
            failures: Vec::new(),
            underflows: FxHashSet::default(),
            wary_since: None,
            wary_lease: WARY_LEASE,
            readings: [0; 2],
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
            code.journal.note(
                Entry::BackOff,
                label,
                format_args!("a storage keeps running short here, so that becomes a branch"),
            );
            code.change_assumptions(label, |assumptions| {
                _ = assumptions.failed_needs.insert(need.enough);
            });
        }
        if self.underflows.contains(&(label, need.enough)) && code.is_stale(id) {
            code.refresh(id);
        }
    }

    /// Gives the pairs the gaps that the fragment at `id` wants. If it keeps finding another, and has
    /// no cause for its own, it is made again for that.
    pub fn reseat(
        &mut self,
        code: &mut CodeTable,
        runtime: &mut Runtime,
        id: LabelId,
        spent: i64,
    ) -> Remedy {
        let label = code.label(id);
        let mut remedy = Remedy::NotFound;
        for (pair, _) in runtime.arena.pairs().iter() {
            let found = runtime.arena.gap(pair);
            let Some(seat) = code
                .optimiser
                .seating
                .seat(label, pair)
                .filter(|&seat| i64::from(seat) != found)
            else {
                continue;
            };
            let is_dear = runtime.pair_costs[usize::from(pair.0)] > TOLERABLE_INTERVAL;
            let count = self.count_failure(id, spent);
            let is_due = count.is_power_of_two()
                && (count > BATCH && self.rate.is_high() || count > 1 && is_dear);
            if is_due && code.optimiser.seating.give_in(label, pair, found) {
                code.journal.note(
                    Entry::BackOff,
                    label,
                    format_args!("two joined stacks keep having another total length here"),
                );
                code.refresh(id);
            } else {
                runtime.reseat(pair, seat);
                remedy = Remedy::Found;
            }
        }
        remedy
    }

    /// Takes back the cautions that have had their time, when the run has `spent` so much fuel.
    pub fn review(&mut self, code: &mut CodeTable, spent: i64) -> Result<(), Invalidated> {
        let lease = self.wary_lease.saturating_mul(code.worth());
        if self
            .wary_since
            .take_if(|since| code.worth() < CHEAP && spent - *since > lease)
            .is_none()
        {
            return Ok(());
        }
        self.wary_lease = self.wary_lease.saturating_mul(LEASE_GROWTH);
        code.optimiser
            .assumptions_mut()
            .cautions
            .values_mut()
            .for_each(|caution| caution.is_wary = false);
        Err(Invalidated)
    }

    /// Chooses whether bytes and characters are read inline or by the routine. It changes once the other way would
    /// have saved what new code costs.
    pub fn review_input(
        &mut self,
        code: &mut CodeTable,
        runtime: &mut Runtime,
    ) -> Result<(), Invalidated> {
        let now = runtime.readings();
        let [bytes, odd] = [0, 1].map(|at| now[at].saturating_sub(self.readings[at]) as i64);
        let [inline, called] = [odd * FAILURE_COST, bytes * READING_COST];
        let is_odd = code.assumptions().has_odd_input;
        let loss = if is_odd {
            called - inline
        } else {
            inline - called
        };
        let is_due = loss > code.worth() + i64::from(BATCH) * FAILURE_COST;
        if is_due || loss < 0 {
            self.readings = now;
        }
        if !is_due {
            return Ok(());
        }
        let assumptions = code.optimiser.assumptions_mut();
        assumptions.has_odd_input = !is_odd;
        // The failures of inline code will have made some.
        assumptions
            .cautions
            .values_mut()
            .for_each(|caution| caution.is_short = false);
        Err(Invalidated)
    }

    /// Whether the next failure at `id` is worth looking into. One that keeps coming is so only when
    /// it is about to be judged.
    pub fn is_curious(&self, id: LabelId) -> bool {
        let count = self
            .failures
            .get(id.index())
            .map_or(1, |count| count.wrapping_add(1));
        count <= 2 * BATCH || count.is_multiple_of(BATCH)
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
    pub fn guard_failed(
        &mut self,
        code: &mut CodeTable,
        id: LabelId,
        reason: Reason,
        spent: i64,
    ) -> Result<(), Invalidated> {
        let count = self.count_failure(id, spent);
        // A seek that fails is redone for each round of its loop, and the fuel for that is no progress.
        let is_frequent = count.is_multiple_of(BATCH)
            && (self.rate.is_high() || (reason == Reason::Bounds && code.seeks(id)));
        if is_frequent && reason == Reason::Wrap {
            code.optimiser.assumptions_mut().has_left_a_ring = true;
            return Err(Invalidated);
        }
        let is_closed = is_frequent && code.optimiser.is_closed(code.label(id));
        let caution = code.caution(id).after(reason, is_closed);
        // A branch that was bet on is seen to have gone both ways by the next compile.
        let backs_off = is_frequent
            && reason != Reason::Cold
            && caution != code.caution(id)
            && !code.may_improve(id);
        if backs_off {
            self.wary_since = Some(spent).filter(|_| caution.is_wary).or(self.wary_since);
            let label = code.label(id);
            let step = match caution {
                Caution { plain: true, .. } => "runs one block at a time",
                _ if reason == Reason::Width => "assumes less of its values' sizes",
                Caution { is_short: true, .. } => "ends after its first block or loop",
                _ => "no longer checks ahead",
            };
            code.journal.note(
                Entry::BackOff,
                label,
                format_args!("`{reason}` guards have failed {count} times, so the code {step}"),
            );
            code.change_assumptions(label, |assumptions| {
                _ = assumptions.cautions.insert(label, caution);
            });
        }
        // Making it again may not help, so that is tried ever more seldom.
        if code.is_stale(id)
            && (backs_off || count.is_power_of_two() || (is_frequent && code.predates_learning(id)))
        {
            code.refresh(id);
        } else if reason == Reason::Cold && code.is_specialised(id) {
            code.journal.note(
                Entry::BackOff,
                code.label(id),
                format_args!("a branch has gone a new way, so the next compile will not bet on it"),
            );
            code.forget_bets(id);
        }
        Ok(())
    }
}
