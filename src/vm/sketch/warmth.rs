//! When a sketch has earned a fragment.
//!
//! As a rule that is when running it has cost about what making the fragment would, so that neither
//! choice can be much regretted. It sees only numbers.

/// The most warmth that a visit adds: where there is a stroke for every step. A sketch that does
/// many steps in a stroke has less to gain from a fragment, for what that costs to make.
pub const MAX_GAIN: u32 = 256;
/// What it adds to come from faster code, and to refuse.
pub const ARRIVAL_GAIN: u32 = MAX_GAIN / 2;
pub const REFUSAL_GAIN: u32 = 2 * MAX_GAIN;
/// The warmth at which that is so.
const USUAL: u32 = 256 * MAX_GAIN;
/// Fragments for all of a short program cannot cost much, and a hot one should not wait for them.
/// So a source of less than this many bytes needs only its share, but this much at least.
const LONG_SOURCE: usize = 1 << 18;
const LEAST: u32 = 4 * MAX_GAIN;
/// Each time that the fragments outgrow their budget, the next are this many times as hard to earn.
const BACK_OFF: u32 = 4;
/// This leaves room for any visit.
const MOST: u32 = u32::MAX - REFUSAL_GAIN;

/// The warmth that a head needs. With 0 there are no sketches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Warmth(u32);

impl Warmth {
    pub fn new(warmth: u32) -> Self {
        Self(warmth.min(MOST))
    }

    /// With a `hot_threshold`, a sketch gets no more than about so many visits.
    pub fn usual(source_bytes: usize, hot_threshold: Option<u32>) -> Self {
        let share = u64::from(USUAL) * source_bytes.min(LONG_SOURCE) as u64 / LONG_SOURCE as u64;
        let most = hot_threshold.map_or(MOST, |visits| (visits / 4).saturating_mul(MAX_GAIN / 4));
        Self((share as u32).max(LEAST).min(most))
    }

    #[inline]
    pub const fn get(self) -> u32 {
        self.0
    }

    /// What is needed once all fragments have been dropped for want of room.
    #[must_use]
    pub fn backed_off(self) -> Self {
        Self::new(self.0.saturating_mul(BACK_OFF))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fragments_come_early_in_a_short_program() {
        let warmths =
            [0, LONG_SOURCE / 2, 9 * LONG_SOURCE].map(|bytes| Warmth::usual(bytes, None).get());
        assert_eq!(warmths, [LEAST, USUAL / 2, USUAL]);
    }

    #[test]
    fn a_low_threshold_leaves_no_time_for_sketches() {
        let warmths =
            [1, 16, u32::MAX].map(|visits| Warmth::usual(LONG_SOURCE, Some(visits)).get());
        assert_eq!(warmths, [0, MAX_GAIN, USUAL]);
    }

    #[test]
    fn fragments_that_do_not_fit_come_ever_later() {
        let warmths = [0, USUAL, u32::MAX].map(|warmth| Warmth::new(warmth).backed_off().get());
        assert_eq!(warmths, [0, 4 * USUAL, MOST]);
    }
}
