//! Finds the last stop before a step, by running forward over ever earlier stretches.
//!
//! A hit costs far more than a step. So where they are many, the rest of the stretch is bisected.

use super::stops::{Alert, Hits};
use super::travel::{Arrival, Leg, Traveller};
use crate::system::Instant;

/// The first stretch has this many steps, and each next so many times more.
const FIRST_WIDTH: u64 = 1 << 10;
const GROWTH: u64 = 8;
const MAX_HITS: u32 = 128;

#[derive(Clone, Copy)]
enum Phase {
    /// On its way to the start of the stretch.
    Approaching,
    /// Running through it, with so many hits so far.
    Scanning(u32),
    Landing,
}

pub struct Search {
    origin: u64,
    /// The stretch. No hit after it counts.
    low: u64,
    high: u64,
    /// The step of the latest hit so far, or the start.
    floor: u64,
    /// Where that would have it stop, and the breakpoint.
    pub found: Option<(u64, u32)>,
    phase: Phase,
}

impl Search {
    pub const fn before(origin: u64) -> Self {
        Self {
            origin,
            low: origin.saturating_sub(FIRST_WIDTH),
            high: origin,
            floor: 0,
            found: None,
            phase: Phase::Approaching,
        }
    }

    /// Goes on. It has [reached](Arrival::Reached) its end at what it has found, or else at the start.
    pub fn run(&mut self, traveller: &mut Traveller, deadline: Option<Instant>) -> Arrival {
        loop {
            let arrival = match self.phase {
                Phase::Approaching => traveller.seek(self.low, deadline),
                Phase::Scanning(_) => traveller.advance(&mut Leg {
                    alert: Alert::Looking,
                    ..Leg::replay(self.high, deadline)
                }),
                Phase::Landing => return traveller.seek(self.found.map_or(0, |it| it.0), deadline),
            };
            self.phase = match (arrival, self.phase) {
                (Arrival::Hit(hits), Phase::Scanning(count)) => {
                    self.note(hits, traveller.steps());
                    if count < MAX_HITS {
                        Phase::Scanning(count + 1)
                    } else {
                        self.bisect()
                    }
                }
                (Arrival::Reached, Phase::Approaching) => Phase::Scanning(0),
                (Arrival::Reached, _) if self.floor >= self.low => Phase::Landing,
                (Arrival::Reached, _) => {
                    let width = (self.high - self.low).saturating_mul(GROWTH);
                    (self.low, self.high) = (self.low.saturating_sub(width), self.low);
                    if self.found.is_some() {
                        self.bisect()
                    } else {
                        Phase::Approaching
                    }
                }
                (other, _) => return other,
            };
        }
    }

    /// Backward, a watch stops before the command that sets it off.
    fn note(&mut self, hits: Hits, steps: u64) {
        let site = hits
            .site
            .filter(|_| steps < self.origin)
            .map(|number| (steps, number));
        if let Some(found) = site.or(hits.watch.map(|number| (steps.saturating_sub(1), number))) {
            (self.found, self.floor) = (Some(found), steps);
        }
    }

    const fn bisect(&mut self) -> Phase {
        self.low = self.floor.midpoint(self.high);
        Phase::Approaching
    }
}
