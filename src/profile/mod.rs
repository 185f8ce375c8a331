//! Where a run spent its work, in terms of the source.

mod loops;
mod moves;
mod stretches;
pub mod twins;

use std::collections::BTreeMap;
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::lang::Loaded;
use crate::options::Tier;
use crate::outcome::Outcome;
use crate::source::Source;
use crate::vm::CompileRecord;
pub use loops::LoopProfile;
pub use moves::GridMove;
use twins::Observed;

/// What [`Program::profile`](crate::Program::profile) finds. Lines and columns count characters of
/// [`Program::text`](crate::Program::text), from 1.
#[derive(Debug)]
#[non_exhaustive]
#[must_use]
pub struct Profile {
    /// How the run ended.
    pub outcome: Outcome,
    /// Each command that ran, in the order of the source.
    pub commands: Vec<CommandProfile>,
    /// The loops. The one with the most time of its own comes first, and those with less than a
    /// millisecond are in order of their work.
    pub loops: Vec<LoopProfile>,
    /// The compiles, in the order that their code took over.
    pub compiles: Vec<CompileProfile>,
    /// The paths over an Aheui grid.
    pub moves: Vec<GridMove>,
    /// Whether the counts are of exactly the commands that were timed. They are not if time ran out, or
    /// anything else stopped the two runs at different commands.
    pub is_exact: bool,
}

/// A source command that ran.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CommandProfile {
    /// Its line and column.
    pub position: (usize, usize),
    /// How many characters it has.
    pub length: usize,
    /// How often it ran.
    pub count: u64,
}

/// One compile to machine code.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CompileProfile {
    /// Which tier made it.
    pub tier: Tier,
    /// The line and column where the code is entered.
    pub position: (usize, usize),
    /// How many instructions of IR it had.
    pub instructions: usize,
    /// When it began, from the start of the run.
    pub start: Duration,
    /// How long it took.
    pub time: Duration,
    /// When its code took over.
    pub installed: Duration,
    /// Whether that code ran, other than in a trial that it did not win.
    pub is_kept: bool,
}

impl Profile {
    pub(crate) fn new(loaded: &dyn Loaded, source: &Source, observed: Observed) -> Self {
        let Observed {
            outcome,
            timing,
            recording,
            is_exact,
        } = observed;
        let ran = stretches::describe(loaded, source, &recording);
        let mut counts = BTreeMap::<_, u64>::new();
        for stretch in &ran {
            for &position in &stretch.commands {
                let total = counts.entry(position).or_default();
                *total = total.saturating_add(stretch.count);
            }
        }
        let command = |(position, count)| CommandProfile {
            position: source.locate(position),
            length: loaded.command(source.from(position)).chars().count(),
            count,
        };
        let kept: FxHashMap<_, _> = timing
            .regions
            .iter()
            .map(|it| (it.region, it.tier))
            .collect();
        let compile = |it: &CompileRecord| CompileProfile {
            tier: it.tier,
            position: source.locate(loaded.block(it.root, false).position()),
            instructions: it.size,
            start: it.start,
            time: it.time,
            installed: it.installed,
            is_kept: kept.get(&it.region).is_some_and(|&tier| tier >= it.tier),
        };
        Self {
            outcome,
            is_exact,
            commands: counts.into_iter().map(command).collect(),
            loops: loops::find(&ran, loaded.entry(), &timing, source),
            compiles: timing.compiles.iter().map(compile).collect(),
            moves: moves::find(&ran, loaded, source),
        }
    }
}
