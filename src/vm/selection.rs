//! Chooses the fragments of a region.

use std::collections::VecDeque;

use esojit_ir::code::Label;
use esojit_ir::ssa::{Function, Test};
use rustc_hash::FxHashMap;

use super::{Engine, Mode};

/// A region stops growing at this many instructions. Larger ones are left less often, but each
/// takes longer to compile, and overlapping ones repeat more.
const MAX_SIZE: usize = 2500;
/// And at this many fragments.
const MAX_FRAGMENTS: usize = 400;
/// A fragment in this many regions joins another only as part of that one's own loop.
const MAX_COPIES: u8 = 2;

/// A fragment that may join a region, and the candidates that it leads to.
struct Candidate {
    fragment: Function,
    successors: Vec<usize>,
}

/// The fragments for a region entered at `root`, that one first.
pub struct Selection {
    pub fragments: Vec<Function>,
    /// The labels of those that can lead back to the root.
    pub cycle: Vec<Label>,
    /// Whether the search stopped at a cap, so that another would find no more.
    pub is_full: bool,
}

const fn is_full(fragments: usize, size: usize) -> bool {
    fragments >= MAX_FRAGMENTS || size >= MAX_SIZE
}

impl Engine<'_, '_> {
    fn mode_at(&mut self, label: Label) -> Mode {
        self.bytecode.find(label).map_or(Mode::New, |unit| self.record(unit).mode)
    }

    fn has_run(&mut self, label: Label) -> bool {
        self.bytecode.find(label).is_some_and(|unit| {
            let record = self.record(unit);
            record.mode != Mode::New || record.block.is_some()
        })
    }

    /// All that has run and is near `root`, nearest first.
    fn candidates(&mut self, root: Label) -> Vec<Candidate> {
        let mut indices = FxHashMap::default();
        let (mut fragments, mut pending, mut size) = (Vec::new(), VecDeque::from([root]), 0);
        while let Some(label) = pending.pop_front().filter(|_| !is_full(fragments.len(), size)) {
            if indices.contains_key(&label) {
                continue;
            }
            let Some(fragment) = self.fragments.fused(label, Some(&self.bytecode)) else { continue };
            let terminator = &fragment.entry().terminator;
            let labels = terminator.edges.iter().filter_map(|edge| edge.label());
            pending.extend(labels.filter(|&next| terminator.test == Test::Always || self.has_run(next)));
            size += fragment.size();
            indices.insert(label, fragments.len());
            fragments.push(fragment);
        }
        let candidate = |fragment: Function| {
            let labels = fragment.entry().terminator.edges.iter().filter_map(|edge| edge.label());
            Candidate {
                successors: labels.filter_map(|label| indices.get(&label).copied()).collect(),
                fragment,
            }
        };
        fragments.into_iter().map(candidate).collect()
    }

    /// Takes every candidate on a cycle through `root`, and from there what no other region serves.
    pub(super) fn select(&mut self, root: Label) -> Selection {
        let candidates = self.candidates(root);
        let is_full = is_full(candidates.len(), candidates.iter().map(|it| it.fragment.size()).sum());
        let mut predecessors = vec![Vec::new(); candidates.len()];
        for (index, candidate) in candidates.iter().enumerate() {
            candidate.successors.iter().for_each(|&next| predecessors[next].push(index));
        }
        let label = |index: usize| candidates[index].fragment.entry().label;
        let in_cycle = reachable(candidates.len(), |index| &predecessors[index], |_| true);
        let is_wanted = |index: usize| {
            let copies = self.bytecode.find(label(index)).map_or(0, |unit| self.record(unit).copies);
            in_cycle[index] || (copies < MAX_COPIES && !matches!(self.mode_at(label(index)), Mode::Native(_)))
        };
        let chosen = reachable(candidates.len(), |index| &candidates[index].successors, is_wanted);
        let cycle = (0..candidates.len()).filter(|&index| in_cycle[index]).map(label).collect();
        let fragments =
            candidates.into_iter().zip(chosen).filter(|it| it.1).map(|it| it.0.fragment).collect();
        Selection { fragments, cycle, is_full }
    }
}

/// Which of `count` nodes the first one reaches through nodes that `admits`.
fn reachable<'a>(
    count: usize,
    edges: impl Fn(usize) -> &'a Vec<usize>,
    mut admits: impl FnMut(usize) -> bool,
) -> Vec<bool> {
    let mut reached = vec![false; count];
    let mut pending: Vec<_> = (0..count.min(1)).collect();
    while let Some(node) = pending.pop() {
        if !reached[node] && (node == 0 || admits(node)) {
            reached[node] = true;
            pending.extend(edges(node));
        }
    }
    reached
}
