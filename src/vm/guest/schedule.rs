//! When a program is surveyed for an interpreter, and when unfolding one has not paid. It sees only
//! numbers.

/// The first survey comes when the run has spent this much fuel, some milliseconds' worth. The wait
/// grows by this factor after each, so that they stay a small share of the run.
const FIRST_WAIT: i64 = 1 << 23;
const EARLY_WAIT: i64 = 1 << 13;
const WAIT_GROWTH: i64 = 2;
/// After an unfolding has ended, the next waits this many times what it wasted.
const PENANCE: i64 = 8;
/// Code for an unfolding may cost this much, and more while it takes less than this many parts in
/// eight of the run.
const ALLOWANCE: i64 = 1 << 29;
const MAX_EIGHTHS: i64 = 6;
/// It may have this many versions, and one more for each so much fuel that they have run. Each that
/// outgrows that lets the next have so many times more, up to the cap.
const FREE_VERSIONS: usize = 1 << 11;
const FUEL_PER_VERSION: i64 = 1 << 15;
const VERSIONS_GROWTH: usize = 4;
const MAX_VERSIONS: usize = 1 << 17;
/// Entries of native code are judged this many at a time. With less fuel than this for each, as where
/// a jump has more targets than a region tests for, the interpreter's own dispatch is quicker.
const ENTRY_BATCH: i64 = 1 << 18;
const MIN_FUEL_PER_ENTRY: i64 = 320;

/// How far the run has got.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    /// All fuel, and that for making code.
    pub spent: i64,
    pub translating: i64,
    /// How often native code has been entered.
    pub entries: i64,
}

impl Reading {
    const fn running_since(self, before: Self) -> i64 {
        (self.spent - before.spent) - (self.translating - before.translating)
    }
}

pub struct Schedule {
    due: i64,
    wait: i64,
    free_versions: usize,
    /// At the last survey, and at the start of the present batch of entries.
    start: Reading,
    batch: Reading,
}

impl Schedule {
    pub fn new(is_early: bool) -> Self {
        let wait = if is_early { EARLY_WAIT } else { FIRST_WAIT };
        Self {
            due: wait,
            wait,
            free_versions: FREE_VERSIONS,
            start: Reading::default(),
            batch: Reading::default(),
        }
    }

    /// Whether to survey `now`.
    pub fn take_turn(&mut self, now: Reading) -> bool {
        let is_due = now.spent >= self.due;
        if is_due {
            self.wait = self.wait.saturating_mul(WAIT_GROWTH);
            self.due = now.spent.saturating_add(self.wait);
            (self.start, self.batch) = (now, now);
        }
        is_due
    }

    /// Whether the present unfolding, which has so many `versions`, should end.
    pub fn is_wasteful(&mut self, now: Reading, versions: usize) -> bool {
        let earned = (now.running_since(self.start) / FUEL_PER_VERSION).max(0) as usize;
        if versions > (self.free_versions + earned).min(MAX_VERSIONS) {
            self.free_versions = (self.free_versions * VERSIONS_GROWTH).min(MAX_VERSIONS);
            return true;
        }
        if let entries @ ENTRY_BATCH.. = now.entries - self.batch.entries {
            if now.running_since(self.batch) / entries < MIN_FUEL_PER_ENTRY {
                return true;
            }
            self.batch = now;
        }
        let cost = now.translating - self.start.translating;
        cost > ALLOWANCE && cost / MAX_EIGHTHS > (now.spent - self.start.spent) / 8
    }

    /// The present unfolding has ended.
    pub fn end(&mut self, now: Reading) {
        let waste = now.translating - self.start.translating
            + MIN_FUEL_PER_ENTRY * (now.entries - self.batch.entries).max(0);
        self.due = now
            .spent
            .saturating_add(self.wait.max(waste.saturating_mul(PENANCE)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const fn at(spent: i64, translating: i64, entries: i64) -> Reading {
        Reading {
            spent: FIRST_WAIT + spent,
            translating,
            entries,
        }
    }

    fn unfolded() -> Schedule {
        let mut schedule = Schedule::new(false);
        assert!(schedule.take_turn(at(0, 0, 0)));
        schedule
    }

    #[test]
    fn surveys_come_ever_more_seldom() {
        let mut schedule = Schedule::new(false);
        let turns: Vec<_> = (0..40)
            .filter(|time| schedule.take_turn(at(time * FIRST_WAIT, 0, 0)))
            .collect();
        assert_eq!(turns, [0, 2, 6, 14, 30]);
    }

    #[test]
    fn an_unfolding_that_only_makes_code_ends_and_is_paid_for() {
        let (mut schedule, cost) = (unfolded(), 2 * ALLOWANCE);
        let readings = [
            at(cost / 4, cost / 4, 0),
            at(2 * cost, cost, 0),
            at(cost, cost, 0),
        ];
        assert_eq!(
            readings.map(|now| schedule.is_wasteful(now, 1)),
            [false, false, true]
        );
        schedule.end(at(cost, cost, 0));
        let later = [PENANCE, PENANCE + 1].map(|times| at(times * cost, cost, 0));
        assert_eq!(later.map(|now| schedule.take_turn(now)), [false, true]);
    }

    #[test]
    fn versions_must_be_earned() {
        let (mut schedule, more) = (unfolded(), FREE_VERSIONS + 10);
        assert!(!schedule.is_wasteful(at(10 * FUEL_PER_VERSION, 0, 0), more));
        assert!(schedule.is_wasteful(at(10 * FUEL_PER_VERSION, 0, 0), more + 1));
        assert!(!schedule.is_wasteful(at(0, 0, 0), VERSIONS_GROWTH * FREE_VERSIONS));
        assert!(schedule.is_wasteful(at(1 << 50, 0, 0), MAX_VERSIONS + 1));
    }

    #[test]
    fn native_code_that_is_left_at_once_ends_it() {
        let mut schedule = unfolded();
        assert!(!schedule.is_wasteful(at(1000 * ENTRY_BATCH, 0, ENTRY_BATCH), 1));
        assert!(schedule.is_wasteful(at(1200 * ENTRY_BATCH, 0, 2 * ENTRY_BATCH), 1));
    }
}
