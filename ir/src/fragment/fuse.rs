//! Fuses lowered fragments into one long line: this threads jumps, and takes in closed loops.

use std::rc::Rc;

use super::Fragments;
use super::loops::Summary;
use crate::build::Transaction;
use crate::code::{Label, Machine};
use crate::layout;
use crate::passes::count_steps::STEPS;
use crate::passes::form_selects::{self, Idle};
use crate::passes::{Rewrite, join_stacks};
use crate::ssa::{Address, Cond, Function, Inst, Reason, Space, Target, Terminator, Test};

/// Fusing stops at this many values. Longer lines share more work, but each way into one copies it.
pub const MAX_VALUES: usize = layout::REGISTER_COUNT as usize / 4;
/// And at this many blocks, most of which may be empty.
pub const MAX_FUSED_BLOCKS: usize = 400;
/// And at this many stores, since each load looks through them.
const MAX_STORES: usize = 96;
/// A block is not taken in if more of its loads than this may meet the line's stores, counting each
/// pair. Every pair costs three instructions, where going on to another fragment costs a few in
/// all.
const MAX_DOUBTFUL_PAIRS: usize = 64;
/// The most selects worth making to run a closed loop without asking whether it is entered: where
/// that may let an outer loop close, and elsewhere.
const MAX_LOOP_SELECTS: [usize; 2] = [8, 1];
/// The latter on lists, where a cell that wraps always needs one, and a branch ends a run of moves.
const MAX_LIST_SELECTS: usize = 4;

/// A fragment being fused.
pub(crate) struct Line {
    pub out: Transaction,
    pub terminator: Terminator,
    /// The labels that it has taken in, its own first.
    passed: Vec<Label>,
    /// How many loops around it are being closed.
    depth: u32,
}

impl Line {
    pub fn label(&self) -> Label {
        self.passed[0]
    }

    pub fn has_room(&self) -> bool {
        self.out.builder.function.insts.len() < MAX_VALUES
            && self.passed.len() < MAX_FUSED_BLOCKS
            && self.out.store_count() < MAX_STORES
    }
}

impl Fragments<'_> {
    pub(super) fn new_line(&self, first: &Function, depth: u32) -> Line {
        let mut out = Transaction::new(2 * first.insts.len() + 8);
        out.wraps = self.folds_wraps().then_some(0);
        Line {
            terminator: out.append(first),
            out,
            passed: vec![first.entry().label],
            depth,
        }
    }

    pub(super) const fn has_lists(&self) -> bool {
        matches!(self.machine, Machine::Lists(_))
    }

    /// Only unbounded integers give a program cause to wrap by comparison.
    pub(super) const fn folds_wraps(&self) -> bool {
        self.has_lists() && !self.assumptions.has_left_a_ring
    }

    /// A line that starts at `label`, whose lowered fragment is `first`, or with its loop in closed
    /// form.
    pub(crate) fn start_line(&mut self, label: Label, first: &Function) -> Line {
        let Some(closed) = self.closed_loop(label, 0) else {
            return self.new_line(first, 0);
        };
        let terminator = Terminator::jump(Target::Label(closed.exit));
        Line {
            terminator,
            passed: vec![label],
            ..self.new_line(&closed.summary.fragment, 0)
        }
    }

    /// One round of the loop at `label`, with its inner loops closed.
    pub(super) fn round(&mut self, label: Label, depth: u32) -> Option<Rc<Function>> {
        let first = self.lowered(label)?;
        if first
            .entry()
            .terminator
            .as_branch()
            .is_some_and(|(_, labels)| labels.contains(&label))
        {
            return Some(first);
        }
        let mut line = self.new_line(&first, depth);
        self.extend(&mut line);
        Some(Rc::new(line.out.finish(label, line.terminator)))
    }

    /// Takes in what `line` leads to, through jumps and closed loops, while there is room.
    pub(crate) fn extend(&mut self, line: &mut Line) {
        while line.has_room()
            && let Some(terminator) = self
                .thread_jump(line)
                .or_else(|| self.absorb_loop(line))
                .or_else(|| self.absorb_arms(line))
        {
            line.terminator = terminator;
        }
        self.tally
            .add(Rewrite::Ring, line.out.wraps.unwrap_or(0).min(1));
    }

    /// Whether `line` can take in `fragment` and stay of a size that every tier runs.
    fn can_take(&self, line: &Line, fragment: &Function) -> bool {
        // Only an array is reached through several pointers: a ring's cells are told apart by their
        // turns.
        let is_array = matches!(self.machine, Machine::Array { .. });
        line.out.builder.function.insts.len() + fragment.insts.len() < 2 * MAX_VALUES
            && !(is_array && line.out.doubtful_pairs(fragment) > MAX_DOUBTFUL_PAIRS)
    }

    fn thread_jump(&mut self, line: &mut Line) -> Option<Terminator> {
        if let (Test::Always, Target::Computed(_)) =
            (&line.terminator.test, line.terminator.edges[0].target)
        {
            let value = line.out.load(Address::slot(Space::Var, layout::GOTO));
            return Some(Terminator::jump(Target::Label(Label(
                line.out.builder.function.constant(value)? as u64,
            ))));
        }
        let next = line
            .terminator
            .as_jump()
            .filter(|next| !line.passed.contains(next))?;
        if self.assumptions.caution(next).plain {
            return None;
        }
        let onward = self.unlabelled(next).as_jump();
        let lowered = match onward {
            Some(_) => self.unlabelled(next).function.clone(),
            None => self.lowered(next),
        }?;
        let closed = self.closed_loop(next, line.depth);
        if !self.can_take(
            line,
            closed
                .as_ref()
                .map_or(&lowered, |closed| &closed.summary.fragment),
        ) {
            return None;
        }
        line.passed.push(next);
        let Some(closed) = closed else {
            let Some(onward) = onward else {
                return Some(line.out.append(&lowered));
            };
            if lowered.size() > 0 {
                line.out.append(&lowered);
            }
            return Some(Terminator::jump(Target::Label(onward)));
        };
        line.out.append(&closed.summary.fragment);
        Some(Terminator::jump(Target::Label(closed.exit)))
    }

    /// A branch with short arms that only wrap a value round, or of which one lengthens a tape.
    fn absorb_arms(&mut self, line: &mut Line) -> Option<Terminator> {
        let (test, labels) = line.terminator.as_branch()?;
        if !self.has_lists() || labels.contains(&line.label()) || !self.meet_again(labels) {
            return None;
        }
        let arms = self.short_arms(labels)?;
        let paired = || self.assumptions.pairs.iter().flat_map(|pair| pair.1);
        let [a, b] = arms.each_ref().map(|arm| {
            paired()
                .map(|list| join_stacks::growth(arm, list))
                .sum::<Option<i32>>()
        });
        if a.zip(b).is_some_and(|(a, b)| a != b) && !self.assumptions.caution(line.label()).is_wary
        {
            let usual = usize::from(b < a);
            let holds = line
                .out
                .builder
                .compare_with([Cond::Ne, Cond::Eq][usual], test, 0);
            line.out.emit(Inst::Guard(holds, Reason::Depth));
            return Some(Terminator::jump(Target::Label(labels[usual])));
        }
        if !self.folds_wraps() || !form_selects::suits(arms.each_ref()) {
            return None;
        }
        let mut out = line.out.clone();
        form_selects::append_either(&mut out, test, arms.each_ref());
        (out.wraps > line.out.wraps).then(|| {
            line.out = out;
            arms[0].entry().terminator.clone()
        })
    }

    /// A branch around a closed loop.
    fn absorb_loop(&mut self, line: &mut Line) -> Option<Terminator> {
        if self.assumptions.caution(line.label()).is_wary {
            return None;
        }
        let (test, labels) = line
            .terminator
            .as_branch()
            .filter(|(_, labels)| !labels.contains(&line.passed[0]))?;
        [0, 1].into_iter().find_map(|side| {
            let closed = self.closed_loop(labels[side], line.depth)?;
            let Summary { fragment, idle } = &*closed.summary;
            let selects = idle.as_ref().map_or_else(
                || fragment.stores().filter(|it| it.0 != STEPS).count(),
                Idle::busy,
            );
            let is_cheap = selects <= MAX_LOOP_SELECTS[usize::from(line.depth == 0)]
                || (self.has_lists() && selects <= MAX_LIST_SELECTS);
            if !self.is_same(closed.exit, labels[1 - side])
                || !is_cheap
                || !self.can_take(line, fragment)
            {
                return None;
            }
            form_selects::append_if(&mut line.out, test, side == 0, fragment, idle.as_ref());
            Some(Terminator::jump(Target::Label(closed.exit)))
        })
    }
}
