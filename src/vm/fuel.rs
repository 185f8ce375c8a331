//! Hands out fuel in slices. The engine polls between two.

use crate::runtime::Arena;

/// A poll makes native code leave its loop, so they are kept to some thousands a second.
const SLICE: i64 = 1 << 22;
/// A hurried run has slices from this long, doubling so many times so that some are long enough for
/// the longest block. It waits for the compile thread at one poll in so many.
const HURRIED_SLICE: i64 = 200;
const HURRIED_DOUBLINGS: u64 = 8;
const HURRIED_POLLS: u64 = 3;

/// What is left of the present slice lies in the arena, where every tier spends it.
pub struct FuelPump {
    is_hurried: bool,
    polls: u64,
    /// All that has been handed out.
    given: i64,
}

impl FuelPump {
    /// Hands out the first slice.
    pub fn new(is_hurried: bool, arena: &mut Arena) -> Self {
        let mut this = Self {
            is_hurried,
            polls: 0,
            given: 0,
        };
        this.given = this.slice();
        *arena.fuel() = this.given;
        this
    }

    /// The length of the shortest slice.
    pub const fn slice(&self) -> i64 {
        if self.is_hurried {
            HURRIED_SLICE
        } else {
            SLICE
        }
    }

    pub fn refill(&mut self, arena: &mut Arena) {
        let doublings = if self.is_hurried {
            self.polls % HURRIED_DOUBLINGS
        } else {
            0
        };
        let slice = self.slice() << doublings;
        self.given += slice - *arena.fuel();
        *arena.fuel() = slice;
        self.polls += 1;
    }

    /// All the fuel that the run has spent: a clock that is the same in every run.
    pub fn spent(&self, arena: &mut Arena) -> i64 {
        self.given - *arena.fuel()
    }

    pub const fn waits_for_compiles(&self) -> bool {
        self.is_hurried && self.polls.is_multiple_of(HURRIED_POLLS)
    }
}
