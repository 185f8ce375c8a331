//! The states that a run can go back to: many near the present, and ever fewer further off.

use std::time::Duration;

use super::port::Progress;
use super::stepper::Spot;
use crate::runtime::Snapshot;

/// A state is saved after the program has run so long. Going back replays no more than that, near the
/// present.
const INTERVAL: Duration = Duration::from_millis(20);
/// And after this many times what the last took to save, so that a large one slows the run little.
const RUN_PER_SAVE: u32 = 8;
/// Together they may take this many bytes, or as much as so many of the largest.
const BUDGET: usize = 128 << 20;
const LARGE_ONES: usize = 3;
/// A state of more bytes is not saved.
const MAX_BYTES: usize = 256 << 20;
const MAX_COUNT: usize = 512;
const HURRIED_COUNT: usize = 6;

pub struct Moment {
    pub snapshot: Snapshot,
    pub spot: Spot,
    pub progress: Progress,
}

pub struct History {
    /// In order. The first is the start.
    moments: Vec<Moment>,
    bytes: usize,
    /// What the last took to save.
    cost: Duration,
    is_hurried: bool,
}

impl History {
    pub fn new(start: Moment, is_hurried: bool) -> Self {
        Self {
            bytes: start.snapshot.own_bytes(),
            moments: vec![start],
            cost: Duration::ZERO,
            is_hurried,
        }
    }

    /// The last that is no later than `steps`.
    pub fn before(&self, steps: u64) -> &Moment {
        &self.moments[self.moments.partition_point(|it| it.spot.steps <= steps) - 1]
    }

    /// How long the program should run between two. One that `is_wanted` is likely to be gone back to soon.
    pub fn interval(&self, is_wanted: bool) -> Duration {
        match (is_wanted, self.is_hurried) {
            (true, _) => self.cost,
            (_, true) => self.cost * RUN_PER_SAVE,
            _ => INTERVAL.max(self.cost * RUN_PER_SAVE),
        }
    }

    /// Whether it would take a state of so many `bytes`, after so many `steps`.
    pub fn admits(&self, steps: u64, bytes: usize) -> bool {
        bytes <= MAX_BYTES && self.before(steps).spot.steps < steps
    }

    /// Adds the present, which has so many `bytes` in all, and took `cost` to save.
    pub fn add(&mut self, moment: Moment, bytes: usize, cost: Duration) {
        let now = moment.spot.steps;
        self.cost = cost;
        self.bytes += moment.snapshot.own_bytes();
        self.moments.insert(
            self.moments.partition_point(|it| it.spot.steps < now),
            moment,
        );
        let most = if self.is_hurried {
            HURRIED_COUNT
        } else {
            MAX_COUNT
        };
        while self.moments.len() > most || self.bytes > BUDGET.max(LARGE_ONES * bytes) {
            let steps: Vec<_> = self.moments.iter().map(|it| it.spot.steps).collect();
            let Some(index) = least_missed(&steps, now) else {
                break;
            };
            self.bytes -= self.moments.remove(index).snapshot.own_bytes();
        }
    }
}

/// The one that would leave the smallest gap for its distance from `now`. The first stays, as does that of
/// `now`.
fn least_missed(steps: &[u64], now: u64) -> Option<usize> {
    let loss = |index: usize| {
        let gap = steps.get(index + 1).unwrap_or(&steps[index]) - steps[index - 1];
        gap as f64 / steps[index].abs_diff(now) as f64
    };
    (1..steps.len())
        .filter(|&it| steps[it] != now)
        .min_by(|&a, &b| loss(a).total_cmp(&loss(b)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gaps_stay_in_proportion_to_their_distance() {
        let mut steps = vec![0];
        for now in 1..=100_000 {
            steps.push(now);
            if steps.len() > 64 {
                steps.remove(least_missed(&steps, now).unwrap());
            }
        }
        assert_eq!([steps[0], steps[63]], [0, 100_000]);
        assert!(
            steps
                .windows(2)
                .all(|it| it[1] - it[0] <= 1 + (100_000 - it[1]) / 2),
            "{steps:?}"
        );
    }
}
