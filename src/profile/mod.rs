//! Where a run spent its work, in terms of the source.

mod loops;
mod moves;
mod stretches;

use std::collections::BTreeMap;
use std::time::Duration;

use crate::lang::Loaded;
use crate::options::Tier;
use crate::outcome::Outcome;
use crate::source::Source;
use crate::vm::{CompileRecord, Recording};
pub use loops::LoopProfile;
pub use moves::GridMove;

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
    /// The loops. The one with the most work of its own comes first.
    pub loops: Vec<LoopProfile>,
    /// The compiles, in the order that their code took over.
    pub compiles: Vec<CompileProfile>,
    /// The paths over an Aheui grid.
    pub moves: Vec<GridMove>,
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
}

impl Profile {
    pub(crate) fn new(
        loaded: &dyn Loaded,
        source: &Source,
        recording: &Recording,
        outcome: Outcome,
    ) -> Self {
        let ran = stretches::describe(loaded, source, recording);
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
        let compile = |&CompileRecord {
                           start,
                           time,
                           installed,
                           tier,
                           root,
                           size,
                       }: &CompileRecord| CompileProfile {
            tier,
            position: source.locate(loaded.block(root, false).position()),
            instructions: size,
            start,
            time,
            installed,
        };
        Self {
            outcome,
            commands: counts.into_iter().map(command).collect(),
            loops: loops::find(&ran, loaded.entry(), &recording.regions, source),
            compiles: recording.compiles.iter().map(compile).collect(),
            moves: moves::find(&ran, loaded, source),
        }
    }
}
