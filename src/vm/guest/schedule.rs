//! When a program is surveyed for an interpreter, and when unfolding one has not paid. It sees only
//! numbers, all of fuel.

/// The first survey comes when the run has spent this much, some milliseconds' worth. The wait grows
/// by this factor after each, so that they stay a small share of the run.
const FIRST_WAIT: i64 = 1 << 23;
const EARLY_WAIT: i64 = 1 << 13;
const WAIT_GROWTH: i64 = 2;
/// After an unfolding has ended, the next waits this many times what its code cost.
const PENANCE: i64 = 8;
/// Code for an unfolding may cost this much, and more while it takes less than this many parts in
/// eight of the run.
const ALLOWANCE: i64 = 1 << 30;
const MAX_EIGHTHS: i64 = 6;

pub struct Schedule {
    due: i64,
    wait: i64,
    /// What had been spent in all, and on making code, at the last survey.
    since: [i64; 2],
}

impl Schedule {
    pub const fn new(is_early: bool) -> Self {
        let wait = if is_early { EARLY_WAIT } else { FIRST_WAIT };
        Self {
            due: wait,
            wait,
            since: [0; 2],
        }
    }

    /// Whether to survey now, when the run has `spent` so much, and so much of it `translating`.
    pub fn take_turn(&mut self, spent: i64, translating: i64) -> bool {
        let is_due = spent >= self.due;
        if is_due {
            self.wait = self.wait.saturating_mul(WAIT_GROWTH);
            (self.due, self.since) = (spent.saturating_add(self.wait), [spent, translating]);
        }
        is_due
    }

    /// Whether the present unfolding does little but make code.
    pub const fn is_wasteful(&self, spent: i64, translating: i64) -> bool {
        let cost = translating - self.since[1];
        cost > ALLOWANCE && cost / MAX_EIGHTHS > (spent - self.since[0]) / 8
    }

    /// The present unfolding has ended.
    pub fn end(&mut self, spent: i64, translating: i64) {
        let penance = (translating - self.since[1]).saturating_mul(PENANCE);
        self.due = spent.saturating_add(self.wait.max(penance));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn surveys_come_ever_more_seldom() {
        let mut schedule = Schedule::new(false);
        let turns: Vec<_> = (0..40)
            .filter(|time| schedule.take_turn(time * FIRST_WAIT, 0))
            .collect();
        assert_eq!(turns, [1, 3, 7, 15, 31]);
    }

    #[test]
    fn an_unfolding_that_only_makes_code_ends_and_is_paid_for() {
        let mut schedule = Schedule::new(false);
        assert!(schedule.take_turn(FIRST_WAIT, 0));
        let cost = 2 * ALLOWANCE;
        let verdicts = [
            (cost / 4, cost / 4),
            (2 * cost, cost),
            (cost + FIRST_WAIT, cost),
        ];
        assert_eq!(
            verdicts.map(|(spent, cost)| schedule.is_wasteful(spent, cost)),
            [false, false, true]
        );
        schedule.end(cost, cost);
        assert_eq!(
            [PENANCE, PENANCE + 1].map(|times| schedule.take_turn(times * cost, cost)),
            [false, true]
        );
    }
}
