//! What a run did.

use std::time::Duration;

use esojit_jit::Backend;

/// What one tier did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TierStats {
    /// How many regions it compiled. For the interpreter, how many fragments became bytecode.
    pub regions: u64,
    /// How many compiles failed, which leaves the code in a lower tier.
    pub failures: u64,
    /// How many of its regions were dropped because the other native tier's code proved faster.
    pub outrun: u64,
    /// How many bytes of machine code it made.
    pub code_bytes: u64,
    /// How many times its code was entered.
    pub entries: u64,
    /// The time that it took to make its code, on whichever thread.
    pub compile_time: Duration,
    /// The time that its code ran.
    pub run_time: Duration,
}

/// What a run did. Unless [`Options::measure_time`](crate::Options::measure_time) is set, the only
/// times that are measured are the total and the native tiers' compile times.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The bytecode interpreter, with the blocks that ran command by command.
    pub interpreter: TierStats,
    /// The baseline tier.
    pub baseline: TierStats,
    /// The Cranelift tier.
    pub cranelift: TierStats,
    /// The time spent choosing and optimising regions, for both native tiers.
    pub optimise_time: Duration,
    /// The time spent formatting and writing batches of output.
    pub output_time: Duration,
    /// The time of the whole run.
    pub total_time: Duration,
    /// How many bytes of output were written.
    pub output_bytes: u64,
    /// How many pieces of optimised code were not run, because their accesses to memory could not
    /// be proved in bounds. Slower code ran in their place. Any is a fault in esojit, though a
    /// harmless one.
    pub unproved: u64,
    pub(crate) exits: Vec<(&'static str, u64)>,
    pub(crate) rewrites: Vec<(&'static str, u64)>,
}

impl Stats {
    /// How many times native code was left, for each reason. Later releases may add reasons.
    pub fn exits(&self) -> impl Iterator<Item = (&str, u64)> {
        self.exits.iter().copied()
    }

    /// How many times each optimisation was applied. Later releases may add to them.
    pub fn rewrites(&self) -> impl Iterator<Item = (&str, u64)> {
        self.rewrites.iter().copied()
    }

    pub(crate) const fn native_mut(&mut self, backend: Backend) -> &mut TierStats {
        match backend {
            Backend::Baseline => &mut self.baseline,
            Backend::Cranelift => &mut self.cranelift,
        }
    }
}
