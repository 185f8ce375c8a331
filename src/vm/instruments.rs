//! What the tools and tests may see and change of a run, beyond the public options.

use std::cell::Cell;
use std::time::Duration;

use esojit_ir::check::Proved;
use esojit_ir::code::Label;
use esojit_ir::fragment::Stretch;
use esojit_jit::{Code, Exit};
use rustc_hash::FxHashMap;

use crate::options::Tier;

/// Hooks into a run.
#[derive(Default)]
pub struct Instruments<'a> {
    /// Runs every block in the careful evaluator.
    pub careful_only: bool,
    /// The warmth at which a sketch gives way to a fragment, in place of the usual. With 0 there are
    /// no sketches.
    pub warmth: Option<u32>,
    /// Goes straight to Cranelift, as on a processor without a baseline tier.
    pub skip_baseline: bool,
    /// Polls very often, waits for the compile thread at some of those polls, and keeps trials
    /// short.
    pub hurried: bool,
    /// Looks for an interpreter in the program almost at once.
    pub surveys_early: bool,
    /// Makes every compile fail.
    pub deny_code: bool,
    /// Panics where the checker refuses a function.
    pub must_prove: bool,
    /// Acts as if the checker refused every function of more blocks than this.
    pub most_proved_blocks: Option<usize>,
    /// Has code keep its listings.
    pub listed: bool,
    /// Keeps replaced code mapped, so that no address ever has two names.
    pub keeps_code: bool,

    /// Is told of each piece of code as it is installed.
    pub on_compile: Option<&'a mut dyn FnMut(&Compiled)>,
    /// If present, every tier counts the blocks that it runs, and this is filled in.
    pub recording: Option<Recording>,
    /// If present, the run is sampled, and this is filled in. That needs time to be measured.
    pub timing: Option<Timing>,
    /// How long the input has kept the run waiting, which no sample should count.
    pub waited: Option<&'a Cell<Duration>>,
}

/// Code that has just been installed.
pub struct Compiled<'a> {
    /// The region's number.
    pub region: u32,
    /// How many regions it takes the place of.
    pub replaced: usize,
    /// Where it is entered.
    pub root: Label,
    /// Which tier made it.
    pub tier: Tier,
    /// Whether it takes over from a lower tier's code for the same IR.
    pub is_promotion: bool,
    /// Its optimised IR.
    pub function: &'a Proved<'static>,
    /// Its machine code.
    pub code: &'a Code,
}

/// One compile.
#[derive(Clone, Copy, Debug)]
pub struct CompileRecord {
    /// The region's number.
    pub region: u32,
    /// When it began, from the start of the run.
    pub start: Duration,
    /// How long it took.
    pub time: Duration,
    /// When its code took over.
    pub installed: Duration,
    /// Which tier made it.
    pub tier: Tier,
    /// Where the region is entered.
    pub root: Label,
    /// How many instructions of IR it had.
    pub size: usize,
}

/// A region that ran.
#[derive(Debug)]
pub struct RegionRecord {
    /// Its number.
    pub region: u32,
    /// The tier whose code it kept.
    pub tier: Tier,
    /// The labels of its fragments.
    pub labels: Vec<Label>,
    /// How often each exit was taken.
    pub exits: Vec<(Exit, u64)>,
}

/// What a run with counters did.
#[derive(Debug, Default)]
pub struct Recording {
    /// How often each stretch ran.
    pub counts: FxHashMap<Stretch, u64>,
    /// Where the computed jump of each block went.
    pub targets: FxHashMap<Label, Vec<Label>>,
}

/// Where a run without counters spent its time.
#[derive(Debug, Default)]
pub struct Timing {
    /// The time before each sample, by the label where that was taken.
    pub samples: FxHashMap<Label, Duration>,
    /// The regions.
    pub regions: Vec<RegionRecord>,
    /// The compiles, in the order that they took over.
    pub compiles: Vec<CompileRecord>,
}
