//! The optimisations, one to a file. None knows a source language.
//!
//! A pass on a fragment gives a new one, and a pass on a region changes it in place. It may use
//! [`build`](crate::build) and the analyses here, and knows nothing of when it runs:
//! [`optimiser`](crate::optimiser) has the order.

pub mod assume_narrow;
pub mod choose_sizes;
pub mod close_loops;
pub mod count_steps;
mod count_wraps;
pub mod divide_by_constants;
pub mod form_selects;
pub mod form_switches;
pub mod hoist_invariants;
mod induction;
pub mod join_stacks;
pub mod mirrors;
pub mod number_values;
pub mod pin_slots;
pub mod promote_slots;
pub mod schedule_late;
pub mod seek_zero;
pub mod sink_stores;
pub mod skip_ahead;
pub mod skip_zeros;
pub mod unroll_loops;

use crate::text::named_enum;

named_enum! {
    /// A rewrite that not every program allows. Statistics count each.
    Rewrite {
        /// See [`close_loops`].
        ClosedLoop = "closed_loop",
        /// See [`seek_zero`].
        Seek = "seek",
        /// See [`skip_ahead`]: a loop that only counts.
        Count = "count",
        /// See [`skip_ahead`]: a loop that looks for an element.
        Scan = "scan",
        /// See [`skip_ahead`]: a loop that moves elements.
        Pour = "pour",
        /// See [`form_selects`].
        Select = "select",
        /// See [`form_switches`].
        Switch = "switch",
        /// See [`assume_narrow`].
        Narrow = "narrow",
        /// See [`unroll_loops`].
        Unroll = "unroll",
        /// See [`promote_slots`]: a slot carried round a loop.
        Promote = "promote",
        /// See [`sink_stores`].
        Sink = "sink",
        /// See [`hoist_invariants`].
        Hoist = "hoist",
        /// An edge that goes past a test whose outcome it knows.
        Thread = "thread",
        /// See [`join_stacks`].
        Join = "join",
        /// See [`fold_wraps`](crate::build::fold_wraps).
        Ring = "ring",
        /// See [`skip_zeros`].
        SkipZero = "skip_zero",
        /// An interpreter that is specialised for the program that it runs.
        Unfold = "unfold",
        /// A loop on the tape that is done at once in code that is still cold.
        Spread = "spread",
        /// See [`choose_sizes`]: a quotient or remainder by a power of two, as bits.
        Mask = "mask",
        /// See [`choose_sizes`]: an operation on pairs of words.
        Pair = "pair",
        /// See [`choose_sizes`]: an operation that the runtime does.
        Call = "call",
        /// See [`choose_sizes`]: a product that is added in the same call.
        AddProduct = "add_product",
        /// A reading that [the runtime decodes](crate::integer::Routine::Read) for fast code.
        Decode = "decode",
    }
}

/// How often each [`Rewrite`] was made.
#[derive(Clone, Debug, Default)]
pub struct Tally([u64; Rewrite::ALL.len()]);

impl Tally {
    /// Counts `times` more of `rewrite`.
    pub fn add(&mut self, rewrite: Rewrite, times: usize) {
        self.0[rewrite as usize] += times as u64;
    }

    /// The count of `rewrite`.
    pub fn get(&self, rewrite: Rewrite) -> u64 {
        self.0[rewrite as usize]
    }
}
