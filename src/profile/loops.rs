//! Finds the loops among the blocks that ran, and what became of each.

use std::collections::BTreeMap;
use std::time::Duration;

use esojit_ir::code::Label;
use esojit_ir::ssa::{BasicBlock, BlockId, Edge, Flow, Function, Target, Terminator, Test};
use esojit_jit::Exit;
use rustc_hash::FxHashMap;

use super::stretches::Ran;
use crate::options::Tier;
use crate::source::Source;
use crate::vm::Timing;

/// Deep nests make the loops' sizes add up quadratically, so outer ones are left out beyond this
/// sum.
const MAX_VISITS: usize = 1 << 24;

/// Less time than this rests on too few samples to rank by.
const MIN_TELLING: Duration = Duration::from_millis(1);

/// A loop that ran.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoopProfile {
    /// The line and column of its first command in the source, and of its last.
    pub span: ((usize, usize), (usize, usize)),
    /// How often it went round.
    pub rounds: u64,
    /// How many commands it ran.
    pub work: u128,
    /// How many of those no inner loop ran.
    pub own_work: u128,
    /// The time that samples put down to it, without its inner loops. One that is done in a single step
    /// has none: its time falls to the loop around it, or to the next.
    pub time: Duration,
    /// The tier that ran it last. Code that lost a trial does not count.
    pub tier: Tier,
    /// How often native code was left from it, by the names of
    /// [`Stats::exits`](crate::Stats::exits).
    pub exits: BTreeMap<&'static str, u64>,
}

/// The blocks that ran as a graph without code, so that the optimiser's analysis applies.
fn graph(labels: &[&[Ran]], ids: &FxHashMap<Label, BlockId>, entry: Label) -> Function {
    let block = |label: Label, successors: &mut dyn Iterator<Item = &Label>| {
        let edges = successors
            .filter_map(|next| ids.get(next))
            .map(|&id| Edge::to(Target::Block(id)))
            .collect();
        BasicBlock::new(
            label,
            Vec::new(),
            Terminator {
                test: Test::Always,
                edges,
            },
        )
    };
    let others = labels
        .iter()
        .map(|all| block(all[0].label, &mut all.iter().flat_map(|it| &it.successors)));
    Function {
        insts: Vec::new(),
        blocks: [block(entry, &mut [entry].iter())]
            .into_iter()
            .chain(others)
            .collect(),
    }
}

/// The loops of `ran`, which is in order of label. The one with the most time of its own comes first.
pub fn find(ran: &[Ran], entry: Label, timing: &Timing, source: &Source) -> Vec<LoopProfile> {
    let labels: Vec<_> = ran.chunk_by(|a, b| a.label == b.label).collect();
    let ids: FxHashMap<_, _> = labels
        .iter()
        .map(|all| all[0].label)
        .zip((1..).map(BlockId))
        .collect();
    let flow = Flow::new(&graph(&labels, &ids, entry));
    let stretches = |block: &BlockId| {
        block
            .index()
            .checked_sub(1)
            .map_or(&[][..], |index| labels[index])
    };
    let count = |block: &BlockId| {
        stretches(block)
            .iter()
            .fold(0_u64, |sum, it| sum.saturating_add(it.count))
    };
    let work = |block: &BlockId| {
        stretches(block)
            .iter()
            .map(|it| u128::from(it.count) * it.commands.len() as u128)
            .sum::<u128>()
    };

    let (mut loops, mut by_span) = (Vec::<LoopProfile>::new(), FxHashMap::default());
    let (mut owners, mut visits) = (vec![None; labels.len() + 1], 0);
    let mut outers = BTreeMap::new();
    for header in flow
        .order
        .iter()
        .rev()
        .filter(|&&block| flow.heads_cycle(block))
    {
        let cycle = flow.cycle(*header);
        let commands = || {
            cycle
                .iter()
                .flat_map(stretches)
                .flat_map(|it| it.commands.iter().copied())
        };
        visits += cycle.len() + commands().count();
        if visits > MAX_VISITS {
            break;
        }
        // A loop that runs in several static states has a cycle for each.
        let Some(span) = commands().min().zip(commands().max()) else {
            continue;
        };
        let index = *by_span.entry(span).or_insert_with(|| {
            loops.push(LoopProfile {
                span: (source.locate(span.0), source.locate(span.1)),
                rounds: 0,
                work: 0,
                own_work: 0,
                time: Duration::ZERO,
                tier: Tier::Interpreter,
                exits: BTreeMap::new(),
            });
            loops.len() - 1
        });
        let it = &mut loops[index];
        it.rounds = it.rounds.saturating_add(count(header));
        it.work += cycle
            .iter()
            .filter(|block| owners[block.index()] != Some(index))
            .map(work)
            .sum::<u128>();
        for block in &cycle {
            match owners[block.index()] {
                None => {
                    owners[block.index()] = Some(index);
                    it.own_work += work(block);
                }
                Some(inner) if inner < index => _ = outers.entry(inner).or_insert(index),
                Some(_) => {}
            }
        }
    }
    let owner = |label: &Label| owners[ids.get(label)?.index()];
    for (label, &time) in &timing.samples {
        owner(label)
            .into_iter()
            .for_each(|index| loops[index].time += time);
    }
    let mut regions: Vec<_> = timing.regions.iter().collect();
    regions.sort_by_key(|it| it.region);
    for region in regions {
        let held = region.labels.iter().filter_map(owner);
        held.for_each(|index| loops[index].tier = region.tier);
        for &(exit, times) in &region.exits {
            // An edge names where it leads, and counts against where it most likely came from.
            let from = match (exit, ids.get(&exit.label())) {
                (Exit::Edge(_), Some(&id)) => flow
                    .predecessors(id)
                    .iter()
                    .max_by_key(|it| count(it))
                    .and_then(|it| owners[it.index()]),
                _ => owner(&exit.label()),
            };
            from.into_iter()
                .for_each(|index| *loops[index].exits.entry(exit.name()).or_default() += times);
        }
    }
    // A busy loop that has no code of its own has been fused into that of the loop around it.
    for (&inner, &outer) in outers.iter().rev() {
        if loops[inner].tier == Tier::Interpreter && loops[inner].rounds >= loops[outer].rounds {
            loops[inner].tier = loops[outer].tier;
        }
    }
    rank(&mut loops);
    loops
}

fn rank(loops: &mut [LoopProfile]) {
    let telling = |time| Some(time).filter(|&it| it >= MIN_TELLING);
    loops.sort_by_key(|it| (std::cmp::Reverse((telling(it.time), it.own_work)), it.span));
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Ranks a loop on each line, given its microseconds and its work, and returns their lines.
    fn ranked(loops: &[(u64, u128)]) -> Vec<usize> {
        let on_line = |(&(micros, work), line)| LoopProfile {
            span: ((line, 1), (line, 9)),
            rounds: 1,
            work,
            own_work: work,
            time: Duration::from_micros(micros),
            tier: Tier::Interpreter,
            exits: BTreeMap::new(),
        };
        let mut loops: Vec<_> = loops.iter().zip(1..).map(on_line).collect();
        loops.reverse();
        rank(&mut loops);
        loops.iter().map(|it| it.span.0.0).collect()
    }

    #[test]
    fn time_ranks_before_work() {
        assert_eq!(ranked(&[(999, 900), (1000, 500), (2000, 10)]), [3, 2, 1]);
    }

    #[test]
    fn short_loops_rank_by_work_and_then_by_place() {
        assert_eq!(ranked(&[(999, 10), (0, 500), (400, 500)]), [2, 3, 1]);
    }
}
