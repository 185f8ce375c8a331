//! When code goes up a tier, when regions are compiled again, and when all is dropped.
//!
//! A label that gets hot starts a small region, which stops where others can be entered. Going from
//! one region to another is cheap but not free. Once exits have cost a fair part of what a compile
//! would, the region that is left next is compiled again with all that it reaches, and replaces the
//! regions among that.
//!
//! The policy is told of [`Event`]s and answers with [`Decision`]s. It has no clock, and touches no
//! code.

use esojit_jit::Backend;

use super::cost;

/// Visits of a label before its region is compiled. The baseline compile of a fragment costs several
/// times as much as this many runs of its bytecode, which a program with few loops does not feel.
const DEFAULT_VISITS: u32 = 250;
/// One with much code that is only just so warm would. So a label waits that long again for each so
/// many instructions that have been compiled, up to so many times.
const INSTS_PER_HEAT: usize = 512;
const MAX_HEATS: usize = 64;
/// Baseline code goes to Cranelift after this much fuel for each of its instructions, which takes
/// about as long as that compile.
const PROMOTION_FUEL_PER_INST: i64 = 1 << 16;
/// What any Cranelift compile costs besides, in instructions.
const CRANELIFT_OVERHEAD_INSTS: i64 = 128;
/// How many exits pay for compiling one instruction again. More would cost as much, but waiting for
/// them compiles small regions that the merger then replaces.
const EXITS_PER_INST: u64 = 24;
/// What any baseline compile costs besides, in instructions.
const BASELINE_OVERHEAD_INSTS: u64 = 64;
/// With a threshold of the user's, a merger waits for no more exits than this for each visit of it.
const EXITS_PER_VISIT: u64 = 8;
/// The wait doubles after every so many mergers, in case they do not help.
const MERGERS_PER_DOUBLING: u32 = 4;
/// What a failed guard costs, in exits into another region.
const GUARD_EXIT_COST: u64 = 48;
/// Beyond this many regions, or bytes of their code, all are dropped and the hot ones come back.
const MAX_REGIONS: usize = 4096;
const MAX_CODE_BYTES: usize = 32 << 20;
/// A back end that has failed this often, as where executable memory is denied, is not tried again.
const MAX_FAILURES: u8 = 3;

/// How far a selection may reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// Up to where other regions can be entered.
    Unserved,
    /// Through other regions too, which it then replaces.
    All,
}

impl Extent {
    /// The most instructions that a selection takes. A first compile is a guess, and stays cheap. A
    /// merger has been paid for; its cap bounds the pause, and Cranelift's time and memory.
    pub const fn max_size(self) -> usize {
        match self {
            Self::Unserved => 400,
            Self::All => 60_000,
        }
    }
}

/// Something that has happened. A size counts instructions of IR.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// A label's visits have run out.
    Hot {
        /// A region that it enters is being compiled already.
        is_awaited: bool,
        /// How often they have, this time included.
        times: u8,
    },
    /// A region was left for code that a merger could take in.
    LeftByEdge,
    /// It was left by a guard that a compile would now make differently.
    LeftByStaleGuard,
    /// A region has been optimised, and has no code yet.
    RegionMade { size: usize },

    /// A region's code has spent its [fuel until promotion](Policy::fuel_until_promotion).
    Due,

    CompileFailed {
        backend: Backend,
        /// The region has other code.
        has_code: bool,
    },
}

/// A change to what is held, which needs no decision.
#[derive(Clone, Copy, Debug)]
pub enum Change {
    RegionDropped { size: usize },
    Compiled { bytes: usize },
    CodeFreed { bytes: usize },
    AllDropped,
}

/// What to do about the label or the region of an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    Nothing,
    /// Make a region from the label.
    Select(Extent),
    /// Make code for the region.
    Compile(Backend),
    /// Drop the region, so that its labels are free to try again.
    DropRegion,
    /// Drop all code.
    DropAll,
}

pub struct Policy {
    threshold: Option<u32>,
    /// For each back end.
    failures_left: [u8; 2],
    /// The regions made since all were last dropped.
    regions: usize,
    /// The instructions in the regions that are left, and the bytes of their code.
    size: usize,
    code_bytes: usize,
    /// What exits have cost since the last merger, in exits by an edge.
    exit_cost: u64,
    mergers: u32,
}

impl Policy {
    /// With a `threshold`, each step up comes after that many visits, and not when it is likely to
    /// pay.
    pub fn new(threshold: Option<u32>, is_allowed: impl Fn(Backend) -> bool) -> Self {
        let failures = |backend| if is_allowed(backend) { MAX_FAILURES } else { 0 };
        Self {
            threshold,
            failures_left: [Backend::Baseline, Backend::Cranelift].map(failures),
            regions: 0,
            size: 0,
            code_bytes: 0,
            exit_cost: 0,
            mergers: 0,
        }
    }

    #[inline]
    #[must_use]
    pub fn decide(&mut self, event: Event) -> Decision {
        match event {
            Event::Hot { .. }
                if self.regions >= MAX_REGIONS || self.code_bytes > MAX_CODE_BYTES =>
            {
                Decision::DropAll
            }
            Event::Hot {
                is_awaited: false,
                times,
            } if usize::from(times) >= self.heats_needed() => self.select(Extent::Unserved),
            Event::Hot { .. } => Decision::Nothing,
            Event::LeftByEdge => self.pay_for_exit(1),
            Event::LeftByStaleGuard => self.pay_for_exit(GUARD_EXIT_COST),
            Event::RegionMade { size } => {
                self.regions += 1;
                self.size += size;
                self.compile(Backend::Baseline)
                    .or(self.compile(Backend::Cranelift))
                    .unwrap_or(Decision::DropRegion)
            }
            Event::Due => self
                .compile(Backend::Cranelift)
                .unwrap_or(Decision::Nothing),
            Event::CompileFailed { backend, has_code } => self.fail(backend, has_code),
        }
    }

    pub fn note(&mut self, change: Change) {
        match change {
            Change::RegionDropped { size } => self.size -= size,
            Change::Compiled { bytes } => self.code_bytes += bytes,
            Change::CodeFreed { bytes } => self.code_bytes -= bytes,
            Change::AllDropped => self.regions = 0,
        }
    }

    /// How many visits make a label hot, if there is a tier to go up to.
    #[inline]
    pub fn visits_until_hot(&self) -> Option<u32> {
        (self.failures_left != [0; 2]).then(|| self.threshold.unwrap_or(DEFAULT_VISITS))
    }

    /// The fuel that baseline code spends before it is due, given the cost of its `shortest_round`.
    pub fn fuel_until_promotion(&self, size: usize, shortest_round: Option<u32>) -> Option<i64> {
        self.has(Backend::Cranelift).then(|| match self.threshold {
            Some(visits) => {
                i64::from(visits) * shortest_round.map_or(cost::REGION_ENTRY, i64::from)
            }
            None => PROMOTION_FUEL_PER_INST * (size as i64 + CRANELIFT_OVERHEAD_INSTS),
        })
    }

    fn heats_needed(&self) -> usize {
        match self.threshold {
            Some(_) => 1,
            None => (1 + self.size / INSTS_PER_HEAT).min(MAX_HEATS),
        }
    }

    const fn has(&self, backend: Backend) -> bool {
        self.failures_left[backend as usize] > 0
    }

    fn select(&self, extent: Extent) -> Decision {
        self.visits_until_hot()
            .map_or(Decision::Nothing, |_| Decision::Select(extent))
    }

    fn compile(&self, backend: Backend) -> Option<Decision> {
        self.has(backend).then_some(Decision::Compile(backend))
    }

    fn fail(&mut self, backend: Backend, has_code: bool) -> Decision {
        let left = &mut self.failures_left[backend as usize];
        *left = left.saturating_sub(1);
        match backend {
            _ if has_code => Decision::Nothing,
            Backend::Baseline => self
                .compile(Backend::Cranelift)
                .unwrap_or(Decision::DropRegion),
            Backend::Cranelift => Decision::DropRegion,
        }
    }

    /// A merger may take in all regions, so it waits until exits have paid for all.
    #[inline]
    fn pay_for_exit(&mut self, cost: u64) -> Decision {
        self.exit_cost += cost;
        let size = self.size.min(Extent::All.max_size()) as u64;
        let usual = EXITS_PER_INST * (size + BASELINE_OVERHEAD_INSTS);
        let patience = self.threshold.map_or(usual, |visits| {
            usual.min(EXITS_PER_VISIT * u64::from(visits) + 1)
        });
        if self.exit_cost <= patience << (self.mergers / MERGERS_PER_DOUBLING).min(u32::BITS) {
            return Decision::Nothing;
        }
        self.exit_cost = 0;
        self.mergers += 1;
        self.select(Extent::All)
    }
}

#[cfg(test)]
mod tests {
    use Backend::{Baseline, Cranelift};
    use Decision::{Compile, DropAll, DropRegion, Nothing, Select};

    use super::*;

    const HOT: Event = Event::Hot {
        is_awaited: false,
        times: 1,
    };
    const MADE: Event = Event::RegionMade { size: 36 };

    fn with(backends: &[Backend]) -> Policy {
        Policy::new(None, |backend| backends.contains(&backend))
    }

    fn failed(backend: Backend, has_code: bool) -> Event {
        Event::CompileFailed { backend, has_code }
    }

    /// How many such events it takes to bring on a merger.
    fn until_merger(policy: &mut Policy, event: Event) -> Option<u64> {
        (1..1 << 24).find(|_| policy.decide(event) == Select(Extent::All))
    }

    #[test]
    fn a_hot_label_goes_up_through_each_tier_that_is_allowed() {
        let decisions = |backends| {
            let mut policy = with(backends);
            [HOT, MADE, Event::Due].map(|event| policy.decide(event))
        };
        let first = Select(Extent::Unserved);
        assert_eq!(
            decisions(&[Baseline, Cranelift]),
            [first, Compile(Baseline), Compile(Cranelift)]
        );
        assert_eq!(decisions(&[Baseline]), [first, Compile(Baseline), Nothing]);
        assert_eq!(decisions(&[Cranelift])[..2], [first, Compile(Cranelift)]);
        assert_eq!(decisions(&[])[0], Nothing);
    }

    #[test]
    fn a_label_whose_code_is_on_its_way_is_not_compiled_twice() {
        assert_eq!(
            with(&[Cranelift]).decide(Event::Hot {
                is_awaited: true,
                times: 1
            }),
            Nothing
        );
    }

    #[test]
    fn promotion_comes_by_size_or_by_the_threshold() {
        let usual = with(&[Baseline, Cranelift]);
        assert_eq!(usual.fuel_until_promotion(128, Some(5)), Some(1 << 24));
        assert_eq!(
            Policy::new(Some(10), |_| true).fuel_until_promotion(128, Some(5)),
            Some(50)
        );
        assert_eq!(with(&[Baseline]).fuel_until_promotion(128, Some(5)), None);
    }

    #[test]
    fn a_merger_waits_until_exits_have_paid_for_all_regions() {
        let mut policy = with(&[Baseline]);
        let _ = policy.decide(MADE);
        assert_eq!(until_merger(&mut policy, Event::LeftByEdge), Some(2401));
        assert_eq!(until_merger(&mut policy, Event::LeftByStaleGuard), Some(51));
        policy.note(Change::RegionDropped { size: 36 });
        assert_eq!(until_merger(&mut policy, Event::LeftByEdge), Some(1537));
    }

    #[test]
    fn mergers_that_do_not_help_come_ever_more_seldom() {
        let mut policy = Policy::new(Some(1), |_| true);
        let waits = [(); 9].map(|()| until_merger(&mut policy, Event::LeftByEdge).unwrap());
        assert_eq!(waits, [10, 10, 10, 10, 19, 19, 19, 19, 37]);
    }

    #[test]
    fn a_back_end_that_keeps_failing_is_given_up() {
        let mut policy = with(&[Baseline, Cranelift]);
        for _ in 0..MAX_FAILURES {
            assert_eq!(policy.decide(MADE), Compile(Baseline));
            assert_eq!(policy.decide(failed(Baseline, false)), Compile(Cranelift));
        }
        assert_eq!(policy.decide(MADE), Compile(Cranelift));
        let ends = [true, false, false].map(|has_code| policy.decide(failed(Cranelift, has_code)));
        assert_eq!(ends, [Nothing, DropRegion, DropRegion]);
        assert_eq!(
            (policy.visits_until_hot(), policy.decide(HOT)),
            (None, Nothing)
        );
    }

    #[test]
    fn too_much_code_is_dropped_and_then_made_again() {
        let mut policy = with(&[Baseline]);
        policy.note(Change::Compiled {
            bytes: MAX_CODE_BYTES + 1,
        });
        assert_eq!(policy.decide(HOT), DropAll);
        policy.note(Change::CodeFreed { bytes: 1 });
        assert_eq!(policy.decide(HOT), Select(Extent::Unserved));

        (0..MAX_REGIONS).for_each(|_| _ = policy.decide(MADE));
        assert_eq!(policy.decide(HOT), DropAll);
        policy.note(Change::RegionDropped {
            size: 36 * MAX_REGIONS,
        });
        policy.note(Change::AllDropped);
        assert_eq!(policy.decide(HOT), Select(Extent::Unserved));
    }

    #[test]
    fn the_more_has_been_compiled_the_hotter_a_label_must_be() {
        let mut policy = with(&[Baseline]);
        let heats = [1, 3 * INSTS_PER_HEAT, 99 * INSTS_PER_HEAT].map(|size| {
            let _ = policy.decide(Event::RegionMade { size });
            (1..).find(|&times| {
                policy.decide(Event::Hot {
                    is_awaited: false,
                    times,
                }) != Nothing
            })
        });
        assert_eq!(heats, [Some(1), Some(4), Some(64)]);
    }
}
