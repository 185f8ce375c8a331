//! Finds every block that a program can reach, without running it.
//!
//! The search keeps bounds on each list's length and the values of constants, so that it follows
//! neither an underflow that cannot happen nor a branch that is never taken.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::code::{Block, BlockEnd, FrontEnd, Label, Machine, Op, Position, Reading, Var};
use crate::fragment::{Assumptions, lower};
use crate::layout;
use crate::ssa::{Edge, Inst, Reason};

/// Lengths from here up are not told apart.
const LONG: u16 = 1024;
/// After this many changes to a block's bounds they jump to their extremes, so that the search ends
/// soon.
const PATIENCE: u8 = 6;

/// The least and greatest length of a list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Length {
    /// It holds at least this many.
    pub min: u16,
    max: u16,
}

impl Length {
    /// The length, if there is only one.
    pub const fn exact(self) -> Option<u16> {
        if self.min == self.max && self.max < LONG {
            Some(self.min)
        } else {
            None
        }
    }

    fn grow(&mut self) {
        *self = Self {
            min: (self.min + 1).min(LONG),
            max: (self.max + 1).min(LONG),
        };
    }

    fn shrink(&mut self) {
        *self = Self {
            min: self.min.saturating_sub(1),
            max: if self.max == LONG {
                LONG
            } else {
                self.max.saturating_sub(1)
            },
        };
    }
}

/// A block that may run.
#[derive(Debug)]
pub struct Reached {
    /// Its label.
    pub label: Label,
    /// Its code. It is cut short where a length test must fail, and a branch with one outcome is a
    /// jump.
    pub block: Block,
    /// The lists' lengths at its start.
    pub lengths: Vec<Length>,
    /// Where its [`BlockEnd::Goto`] can go, if not anywhere.
    pub targets: Option<Vec<Label>>,
    /// Whether some path gets here with no length test failing that could have passed.
    pub without_underflow: bool,
    changes: u8,
}

/// The blocks that may run, the entry first.
#[derive(Debug, Default)]
pub struct Reach {
    /// In the order found.
    pub blocks: Vec<Reached>,
    indices: FxHashMap<Label, usize>,
}

impl Reach {
    /// Whether the block at `label` may run.
    pub fn contains(&self, label: Label) -> bool {
        self.indices.contains_key(&label)
    }

    /// Its place in [`blocks`](Self::blocks).
    pub fn index(&self, label: Label) -> Option<usize> {
        self.indices.get(&label).copied()
    }
}

/// Explores a program, unless it has more than `max_blocks`.
pub fn explore(front_end: &dyn FrontEnd, trace: bool, max_blocks: usize) -> Option<Reach> {
    let machine = front_end.machine();
    let empty = vec![Length::default(); machine.lists().len()];
    let mut search = Search {
        front_end,
        machine,
        trace,
        reach: Reach::default(),
        pending: VecDeque::new(),
        anywhere: false,
    };
    search.arrive(front_end.entry(), &empty, true);
    while let Some(index) = search.pending.pop_front() {
        search.visit(index);
        if search.reach.blocks.len() > max_blocks {
            return None;
        }
    }
    search.reach.blocks.iter_mut().for_each(cut_short);
    Some(search.reach)
}

struct Search<'a> {
    front_end: &'a dyn FrontEnd,
    machine: Machine,
    trace: bool,
    reach: Reach,
    pending: VecDeque<usize>,
    /// Whether a jump to any label has been followed.
    anywhere: bool,
}

impl Search<'_> {
    fn arrive(&mut self, label: Label, lengths: &[Length], without_underflow: bool) {
        let blocks = &mut self.reach.blocks;
        let index = *self.reach.indices.entry(label).or_insert(blocks.len());
        let Some(known) = blocks.get_mut(index) else {
            let mut block = self.front_end.block(label, self.trace);
            let targets = possible_targets(label, &block, &self.machine);
            if let (BlockEnd::Branch(..) | BlockEnd::Goto, Some(&[only])) =
                (block.end.0, targets.as_deref())
            {
                block.ops.push((Op::Drop, block.end.1));
                block.end.0 = BlockEnd::Jump(only);
            }
            blocks.push(Reached {
                label,
                block,
                lengths: lengths.to_vec(),
                targets,
                without_underflow,
                changes: 0,
            });
            return self.pending.push_back(index);
        };
        let mut changed = without_underflow && !known.without_underflow;
        known.without_underflow |= without_underflow;
        for (ours, theirs) in known.lengths.iter_mut().zip(lengths) {
            let is_patient = known.changes < PATIENCE;
            if theirs.min < ours.min {
                ours.min = if is_patient {
                    theirs.min
                } else {
                    theirs.min / 2
                };
                changed = true;
            }
            if theirs.max > ours.max {
                ours.max = if is_patient { theirs.max } else { LONG };
                changed = true;
            }
        }
        if changed {
            known.changes = known.changes.saturating_add(1);
            self.pending.push_back(index);
        }
    }

    fn visit(&mut self, index: usize) {
        let Reached {
            block,
            lengths,
            targets,
            without_underflow,
            ..
        } = &self.reach.blocks[index];
        let mut lengths = lengths.clone();
        let mut ways = Vec::new();
        let completes = block.ops.iter().all(|&(op, _)| {
            let (short, goes_on) = step(op, &mut lengths);
            ways.extend(
                short.map(|(label, lengths)| (label, lengths, *without_underflow && !goes_on)),
            );
            goes_on
        });
        let next = match (block.end.0, targets) {
            _ if !completes => Vec::new(),
            (BlockEnd::Goto, Some(targets)) => targets.clone(),
            (BlockEnd::Goto, None) if !self.anywhere => {
                self.anywhere = true;
                self.front_end.goto_targets()
            }
            _ => block.successors().collect(),
        };
        ways.extend(
            next.into_iter()
                .map(|label| (label, lengths.clone(), *without_underflow)),
        );
        for (label, lengths, without_underflow) in ways {
            self.arrive(label, &lengths, without_underflow);
        }
    }
}

/// The labels that the end of `block` can go to, as far as lowering can tell.
pub fn possible_targets(label: Label, block: &Block, machine: &Machine) -> Option<Vec<Label>> {
    if !matches!(block.end.0, BlockEnd::Branch(..) | BlockEnd::Goto) {
        return None;
    }
    let mut assumptions = Assumptions::none(label, machine);
    // Input and output do not bear on the target, except that a read gives an unknown value.
    let mut unknowns = (layout::VARS as u8..=u8::MAX).map(Var);
    let silence = |&(op, position): &(Op, Position)| match op {
        Op::Report(_) => None,
        Op::Write(_) => Some((Op::Drop, position)),
        Op::Read(Reading::Byte) => Some((unknowns.next().map_or(op, Op::Get), position)),
        _ => Some((op, position)),
    };
    let ops = block.ops.iter().filter_map(silence).collect();
    let fragment = lower(
        label,
        &Block {
            ops,
            end: block.end,
            reports: Vec::new(),
        },
        machine,
        &mut assumptions,
    )?;
    // What a guard has established does not hold of the runs that fail it.
    let is_exact = |inst: &Inst| !matches!(inst.reason(), Some(Reason::Input | Reason::Overflow));
    let mut targets: Vec<_> = fragment
        .entry()
        .terminator
        .edges
        .iter()
        .map(Edge::label)
        .collect::<Option<_>>()?;
    targets.dedup();
    fragment.insts.iter().all(is_exact).then_some(targets)
}

/// Applies `op` to `lengths`. Returns where it may leave to, with the lengths there, and whether it
/// may go on.
pub fn step(op: Op, lengths: &mut [Length]) -> (Option<(Label, Vec<Length>)>, bool) {
    match op {
        Op::Pop(list) => lengths[usize::from(list.0)].shrink(),
        Op::Push(list) | Op::Unpop(list) => lengths[usize::from(list.0)].grow(),
        Op::Need(need) => {
            let list = usize::from(need.list.0);
            let count = u16::from(need.count);
            let short = (lengths[list].min < count).then(|| {
                let mut if_short = lengths.to_vec();
                if_short[list].max = if_short[list].max.min(count - 1);
                (need.short, if_short)
            });
            lengths[list].min = lengths[list].min.max(count);
            return (short, lengths[list].max >= count);
        }
        _ => {}
    }
    (None, true)
}

fn cut_short(Reached { block, lengths, .. }: &mut Reached) {
    let mut lengths = lengths.clone();
    if let Some(at) = block
        .ops
        .iter()
        .position(|&(op, _)| !step(op, &mut lengths).1)
        && let (Op::Need(need), position) = block.ops[at]
    {
        block.ops.truncate(at);
        block.end = (BlockEnd::Jump(need.short), position);
    }
}
