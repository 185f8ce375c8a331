//! From a recording's counts of blocks to counts of source commands.

use std::collections::BTreeMap;

use esojit::internal::{self, Event, Recording, Source};
use esojit::{Language, Outcome};
use esojit_ir::code::{End, Label, Op, Position};
use esojit_ir::fragment::Stretch;
use esojit_ir::reach;

use super::loops::{self, Loop};
use crate::cli::load::Named;

/// How many shades of heat there are, besides that of code that never ran.
pub const LEVELS: usize = 8;

/// A stretch that ran.
pub struct Ran {
    pub label: Label,
    pub count: u64,
    /// The source commands that it runs.
    pub commands: Vec<Position>,
    /// The command that it ends at, which may not have run yet.
    pub last: Position,
    pub successors: Vec<Label>,
}

pub struct Profile<'a> {
    pub named: &'a Named,
    pub source: &'a Source,
    pub outcome: Outcome,
    /// In order of label.
    pub ran: Vec<Ran>,
    /// How often each command ran.
    pub heat: BTreeMap<Position, u64>,
    /// The sum and the greatest of those counts.
    pub work: u128,
    pub peak: u64,
    /// The hottest first.
    pub loops: Vec<Loop>,
    pub compiles: Vec<(Event, Position)>,
}

impl<'a> Profile<'a> {
    pub fn new(named: &'a Named, recording: Recording, outcome: Outcome) -> Self {
        let (front_end, source) = (internal::front_end(&named.program), internal::source(&named.program));
        let machine = front_end.machine();
        // A traced block has one report for each source command that it runs.
        let describe = |(&Stretch { label, until }, &count): (&Stretch, &u64)| {
            let block = front_end.block(label, true);
            let cut = block
                .ops
                .iter()
                .position(|step| matches!(step.0, Op::Need(need) if Some(need.enough) == until));
            let reports = block.ops[..cut.unwrap_or(block.ops.len())]
                .iter()
                .filter(|step| matches!(step.0, Op::Report(_)));
            let commands =
                reports.map(|step| step.1).filter(|position| !source.from(*position).is_empty()).collect();
            let (last, successors) = match (cut.map(|at| block.ops[at]), block.end) {
                (Some((Op::Need(need), position)), _) => (position, vec![need.enough, need.short]),
                (_, (End::Goto, position)) => {
                    let seen = || recording.targets.get(&label).cloned().unwrap_or_default();
                    (position, reach::possible_targets(label, &block, &machine).unwrap_or_else(seen))
                }
                (_, (_, position)) => (position, block.successors().collect()),
            };
            Ran { label, count, commands, last, successors }
        };
        let mut ran: Vec<_> = recording.counts.iter().map(describe).collect();
        ran.sort_unstable_by_key(|it| (it.label, it.last));
        let mut heat = BTreeMap::<_, u64>::new();
        for (&position, count) in
            ran.iter().flat_map(|it| it.commands.iter().map(|position| (position, it.count)))
        {
            let total = heat.entry(position).or_default();
            *total = total.saturating_add(count);
        }
        let locate = |event: Event| (event, front_end.block(event.root, false).position());
        Self {
            loops: loops::find(&ran, front_end.entry(), &recording.regions),
            compiles: recording.events.into_iter().map(locate).collect(),
            work: heat.values().map(|&count| u128::from(count)).sum(),
            peak: heat.values().copied().max().unwrap_or(0),
            named,
            source,
            outcome,
            ran,
            heat,
        }
    }

    pub fn share(&self, work: u128) -> f64 {
        work as f64 / self.work.max(1) as f64
    }

    /// From 1 for a command that ran once to [`LEVELS`] for the hottest, on a logarithmic scale.
    pub fn level(&self, count: u64) -> usize {
        let fraction = (count as f64).ln() / (self.peak.max(2) as f64).ln();
        if count == 0 { 0 } else { 1 + (fraction * (LEVELS - 1) as f64).round() as usize }
    }

    pub fn is_grid(&self) -> bool {
        self.named.program.language() == Language::Aheui
    }

    pub fn span(&self, it: &Loop) -> String {
        format!("{}-{}", self.source.place(it.span.0), self.source.place(it.span.1))
    }

    /// The lines of the source, without an empty last one.
    pub fn lines(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.source.text().split_terminator('\n')
    }

    /// The counts of the commands that start on `line`.
    pub fn counts(&self, line: &str) -> impl Iterator<Item = (Position, u64)> {
        let start = self.source.position_of(line);
        self.heat
            .range(start..Position(start.0 + line.len() as u32))
            .map(|(&position, &count)| (position, count))
    }

    /// Each character of `line`, with the count of the command that it is part of.
    pub fn characters<'s>(&'s self, line: &'s str) -> impl Iterator<Item = (char, u64)> + 's {
        let (start, mut counts) = (self.source.position_of(line).0 as usize, self.counts(line).peekable());
        let (mut end, mut count) = (0, 0);
        line.char_indices().map(move |(at, c)| {
            if let Some((_, runs)) = counts.next_if(|next| next.0.0 as usize == start + at) {
                (end, count) = (at + internal::command(&self.named.program, &line[at..]).len(), runs);
            }
            (c, if at < end { count } else { 0 })
        })
    }
}
