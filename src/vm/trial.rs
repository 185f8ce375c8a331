//! Races Cranelift's code for a region against the baseline code that it replaces.
//!
//! Both come from the same IR, and which is faster turns on layout and register moves: on large,
//! branchy regions it is often the baseline. They spend fuel alike, so time over fuel compares
//! them.

use std::time::Duration;

use esojit_jit::{Backend, Code};

/// They take so many turns between two polls, so that a change of phase or of load falls on both.
const TURNS_PER_POLL: i64 = 4;
/// Together some tens of milliseconds.
const TURNS: u32 = 64;
/// It ends after this many, if one has been faster by this factor.
const EARLY_TURNS: u32 = 16;
const CLEAR_LEAD: f64 = 1.1;

pub struct Trial {
    /// The code whose turn it is not.
    pub waiting: (Backend, Code),
    /// The time and the fuel of each back end.
    totals: [(Duration, i64); 2],
    /// The fuel of a whole turn, and what the present one has had.
    turn_length: i64,
    turn_fuel: i64,
    turns: u32,
}

impl Trial {
    pub const fn against(baseline: (Backend, Code), fuel_slice: i64) -> Self {
        Self {
            waiting: baseline,
            totals: [(Duration::ZERO, 0); 2],
            turn_length: fuel_slice / TURNS_PER_POLL,
            turn_fuel: 0,
            turns: 0,
        }
    }

    pub const fn is_over(&self) -> bool {
        self.turns >= TURNS
    }

    /// Accounts for one entry of `running`, and exchanges it for the other when that is due. Once
    /// the trial is over, `running` is the winner.
    pub fn account(&mut self, running: &mut (Backend, Code), time: Duration, fuel: i64) {
        let total = &mut self.totals[running.0 as usize];
        *total = (total.0 + time, total.1 + fuel);
        self.turn_fuel += fuel;
        if self.turn_fuel < self.turn_length {
            return;
        }
        self.turn_fuel = 0;
        self.turns += 1;
        let pace = |backend: Backend| {
            self.totals[backend as usize].0.as_secs_f64() / self.totals[backend as usize].1 as f64
        };
        let lead = pace(running.0) / pace(self.waiting.0);
        if self.turns == EARLY_TURNS && lead.max(lead.recip()) > CLEAR_LEAD {
            self.turns = TURNS;
        }
        if !self.is_over() || lead > 1.0 {
            std::mem::swap(running, &mut self.waiting);
        }
    }
}
