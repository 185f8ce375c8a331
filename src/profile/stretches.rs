//! From a recording's counts of blocks to the source commands that they ran.

use esojit_ir::code::{BlockEnd, FrontEnd, Label, Op, Position};
use esojit_ir::fragment::Stretch;
use esojit_ir::reach;

use crate::source::Source;
use crate::vm::Recording;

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

/// In order of label.
pub fn describe(front_end: &dyn FrontEnd, source: &Source, recording: &Recording) -> Vec<Ran> {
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
        let commands = reports
            .map(|step| step.1)
            .filter(|position| !source.from(*position).is_empty())
            .collect();
        let (last, successors) = match (cut.map(|at| block.ops[at]), block.end) {
            (Some((Op::Need(need), position)), _) => (position, vec![need.enough, need.short]),
            (_, (BlockEnd::Goto, position)) => {
                let seen = || recording.targets.get(&label).cloned().unwrap_or_default();
                (
                    position,
                    reach::possible_targets(label, &block, &machine).unwrap_or_else(seen),
                )
            }
            (_, (_, position)) => (position, block.successors().collect()),
        };
        Ran {
            label,
            count,
            commands,
            last,
            successors,
        }
    };
    let mut ran: Vec<_> = recording.counts.iter().map(describe).collect();
    ran.sort_unstable_by_key(|it| (it.label, it.last));
    ran
}
