//! Hands out fuel in slices. The engine polls between two.

use crate::runtime::Arena;

/// A poll makes native code leave its loop, so they are kept to some thousands a second.
const SLICE: i64 = 1 << 22;
/// A hurried run has slices from this long, doubling so many times so that some are long enough for
/// the longest block. It waits for the compile thread at one poll in so many.
const HURRIED_SLICE: i64 = 200;
const HURRIED_DOUBLINGS: u64 = 8;
const HURRIED_POLLS: u64 = 3;

/// A timed run gets its slice in portions from this long to twice that, some tens of microseconds each.
const PORTION: i64 = 1 << 16;

/// What is left of the present slice lies in the arena, where every tier spends it.
pub struct FuelPump {
    is_hurried: bool,
    polls: u64,
    /// All that has been handed out.
    given: i64,
    /// In a timed run, the rest of the slice.
    reserve: Option<i64>,
}

impl FuelPump {
    /// Hands out the first slice.
    pub fn new(is_hurried: bool, is_timed: bool, arena: &mut Arena) -> Self {
        let mut this = Self {
            is_hurried,
            polls: 0,
            given: 0,
            reserve: is_timed.then_some(0),
        };
        this.hand_out(this.slice(), arena);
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
        self.hand_out(self.slice() << doublings, arena);
        self.polls += 1;
    }

    /// Starts a slice.
    fn hand_out(&mut self, slice: i64, arena: &mut Arena) {
        self.top_up(0, arena);
        self.reserve = self.reserve.map(|_| slice);
        if !self.draw(arena) {
            self.top_up(slice, arena);
        }
    }

    fn top_up(&mut self, level: i64, arena: &mut Arena) {
        self.given += level - *arena.fuel();
        *arena.fuel() = level;
    }

    /// Hands out the next portion of the slice, if there is one. They vary, so that samples do not keep
    /// step with a loop.
    pub fn draw(&mut self, arena: &mut Arena) -> bool {
        /// Scatters the bits of what it multiplies.
        const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
        let Some(left) = self
            .reserve
            .map(|it| it + *arena.fuel())
            .filter(|&it| it > 0)
        else {
            return false;
        };
        let extra = (self.given as u64).wrapping_mul(GOLDEN) >> (u64::BITS - PORTION.ilog2());
        let portion = left.min(PORTION + extra as i64);
        self.reserve = Some(left - portion);
        self.top_up(portion, arena);
        true
    }

    /// All the fuel that the run has spent: a clock that is the same in every run.
    pub fn spent(&self, arena: &mut Arena) -> i64 {
        self.given - *arena.fuel()
    }

    pub const fn waits_for_compiles(&self) -> bool {
        self.is_hurried && self.polls.is_multiple_of(HURRIED_POLLS)
    }
}
