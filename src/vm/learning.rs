//! When code is made for integers past a word, and when that is forgotten again.
//!
//! Such code is slower on words. So it is made only while the careful evaluator meets those
//! integers often, and it is dropped from time to time, ever more seldom, in case the program has
//! moved on.

use esojit_ir::code::Label;
use esojit_ir::fragment::Experience;
use esojit_ir::integer::Habits;

use super::code_table::CodeTable;
use super::rate::Rate;

/// Blocks that meet such integers are judged this many at a time.
const BATCH: u32 = 8;
/// They are common if the fuel spent between two is less than this, on average. Leaving fast code
/// for one then costs more than wider code would.
const TOLERABLE_INTERVAL: i64 = 1 << 15;
/// What has been learnt is kept for at least this much fuel, and this much more for each
/// instruction that forgetting drops. Both are many times what learning it again costs.
const MIN_LEASE: i64 = 1 << 29;
const LEASE_PER_INST: i64 = 1 << 16;
/// Each lease is this many times as long as the one before.
const LEASE_GROWTH: i64 = 4;

pub struct Learning {
    rate: Rate,
    /// When something was first learnt, in fuel, unless it has been forgotten.
    since: Option<i64>,
    /// How many times the shortest lease the present one is.
    patience: i64,
    is_hurried: bool,
}

impl Learning {
    pub const fn new(is_hurried: bool) -> Self {
        Self {
            rate: Rate::new(BATCH, TOLERABLE_INTERVAL),
            since: None,
            patience: 1,
            is_hurried,
        }
    }

    /// Whether integers past a word are common, so that lists should be mixed.
    pub const fn is_keen(&self) -> bool {
        self.rate.is_high() && self.since.is_some()
    }

    /// The careful evaluator has `seen` this at `label`, when the run had `spent` so much fuel.
    pub fn observe(&mut self, code: &mut CodeTable, label: Label, seen: &[Experience], spent: i64) {
        self.rate.add(spent - code.translation_fuel());
        let known = code.assumptions().experience.get(&label);
        // What has been assumed must be corrected, however seldom it fails.
        if known.is_none() && !self.rate.is_high() {
            return;
        }
        let mut all = known.cloned().unwrap_or_default();
        for &new in seen {
            match all.binary_search_by_key(&new.step, |it| it.step) {
                Ok(at) => all[at] = all[at].common(new),
                Err(_) if new.habits.has(Habits::WORDS) => {}
                Err(at) => all.insert(at, new),
            }
        }
        if known.map_or(!all.is_empty(), |known| *known != all) {
            self.since.get_or_insert(spent);
            code.learn(label, all);
        }
    }

    /// Whether it is time to forget, when the run has `spent` so much and `kept` so many
    /// instructions.
    pub fn is_expired(&self, spent: i64, kept: usize) -> bool {
        /// So that tests see it happen.
        const HURRIED_LEASE: i64 = 1 << 22;
        let lease = if self.is_hurried {
            HURRIED_LEASE
        } else {
            MIN_LEASE + LEASE_PER_INST * kept as i64
        };
        self.since
            .is_some_and(|since| spent - since > lease.saturating_mul(self.patience))
    }

    pub const fn forget(&mut self) {
        *self = Self {
            patience: self.patience.saturating_mul(LEASE_GROWTH),
            ..Self::new(self.is_hurried)
        };
    }
}
