//! Fuses basic fragments into one long line: this threads jumps, and takes in closed loops.

use std::rc::Rc;

use super::loops::Summary;
use super::{Fragments, Transaction, verified};
use crate::code::{Label, Machine};
use crate::layout;
use crate::passes::form_selects::{self, Idle};
use crate::passes::{Rewrite, form_switches, seek_zero, skip_ahead};
use crate::ssa::{Address, BlockId, Function, Inst, Space, Target, Terminator, Test};

/// Fusing stops at this many values. Longer lines share more work, but each way into one copies it.
const MAX_VALUES: usize = layout::REGISTER_COUNT as usize / 4;
/// And at this many blocks, most of which may be empty.
const MAX_BLOCKS: usize = 400;
/// And at this many stores, since each load looks through them.
const MAX_STORES: usize = 96;
/// A block is not taken in if more of its loads than this may meet the line's stores, counting each pair.
/// Every pair costs three instructions, where going on to another fragment costs a few in all.
const MAX_DOUBTFUL_PAIRS: usize = 64;
/// The most selects worth making to run a closed loop without asking whether it is entered: where
/// that may let an outer loop close, and elsewhere.
const MAX_LOOP_SELECTS: [usize; 2] = [8, 1];

/// A fused fragment.
#[derive(Clone)]
pub struct Fused {
    /// If it is a loop, this does one round.
    pub stepwise: Rc<Function>,
    /// This does many, if [`seek_zero`] or [`skip_ahead`] applies.
    pub skipping: Option<Rc<Function>>,
}

impl Fused {
    /// The one that does more.
    pub fn best(&self) -> &Function {
        self.skipping.as_ref().unwrap_or(&self.stepwise)
    }
}

/// A fragment being fused.
pub(super) struct Line {
    pub out: Transaction,
    pub terminator: Terminator,
    /// The labels that it has taken in, its own first.
    passed: Vec<Label>,
    /// How many loops around it are being closed.
    depth: u32,
}

impl Line {
    pub fn new(first: &Function, depth: u32) -> Self {
        let mut out = Transaction::new(2 * first.insts.len() + 8);
        Self { terminator: out.append(first), out, passed: vec![first.entry().label], depth }
    }

    pub fn has_room(&self) -> bool {
        self.out.builder.function.insts.len() < MAX_VALUES
            && self.passed.len() < MAX_BLOCKS
            && self.out.store_count() < MAX_STORES
    }
}

impl Fragments<'_> {
    /// The fused fragment at `label`, unless that block needs the command level.
    pub fn fused(&mut self, label: Label) -> Option<Fused> {
        if let Some(known) = self.fused.get(&label) {
            return Some(known.clone());
        }
        let basic = self.basic(label)?;
        if self.assumptions.caution(label).plain {
            return Some(Fused { stepwise: basic, skipping: None });
        }
        let mut line = match self.closed_loop(label, 0) {
            Some(closed) => {
                let terminator = Terminator::jump(Target::Label(closed.exit));
                Line { terminator, passed: vec![label], ..Line::new(&closed.summary.fragment, 0) }
            }
            None => Line::new(&basic, 0),
        };
        self.extend(&mut line);
        let stepwise = Rc::new(self.finish_line(line));
        let fused = Fused { skipping: self.skipping(&stepwise), stepwise };
        self.size += fused.stepwise.insts.len();
        self.fused.insert(label, fused.clone());
        Some(fused)
    }

    pub(super) fn finish_line(&mut self, line: Line) -> Function {
        let switch = form_switches::run(&line.out, &line.terminator, |next| {
            let next = self.past_empty(next);
            self.basic(next)
        });
        self.tally.add(Rewrite::Switch, switch.iter().len());
        verified(line.out.finish(line.passed[0], switch.unwrap_or(line.terminator)))
    }

    pub(super) fn skipping(&mut self, fragment: &Function) -> Option<Rc<Function>> {
        if let Some(seek) = seek_zero::run(fragment) {
            self.tally.add(Rewrite::Seek, 1);
            return Some(Rc::new(verified(seek)));
        }
        // The result is about three times as large.
        let faster = verified(skip_ahead::run(Some(fragment).filter(|it| it.insts.len() < MAX_VALUES / 2)?)?);
        let has = |wanted: fn(&Inst) -> bool| faster.body(BlockId::ENTRY).any(|(_, inst)| wanted(&inst));
        let (scans, pours) =
            (has(|it| matches!(it, Inst::Scan { .. })), has(|it| matches!(it, Inst::Pour { .. })));
        self.tally.add(Rewrite::Scan, scans.into());
        self.tally.add(Rewrite::Pour, pours.into());
        self.tally.add(Rewrite::Count, (!scans && !pours).into());
        Some(Rc::new(faster))
    }

    /// One round of the loop at `label`, with its inner loops closed.
    pub(super) fn round(&mut self, label: Label, depth: u32) -> Option<Rc<Function>> {
        let first = self.basic(label)?;
        if first.entry().terminator.as_branch().is_some_and(|(_, labels)| labels.contains(&label)) {
            return Some(first);
        }
        let mut line = Line::new(&first, depth);
        self.extend(&mut line);
        Some(Rc::new(line.out.finish(label, line.terminator)))
    }

    pub(super) fn extend(&mut self, line: &mut Line) {
        while line.has_room()
            && let Some(terminator) = self.thread_jump(line).or_else(|| self.absorb_loop(line))
        {
            line.terminator = terminator;
        }
    }

    /// Whether `line` can take in `fragment` and stay of a size that every tier runs.
    fn can_take(&self, line: &Line, fragment: &Function) -> bool {
        // Only an array is reached through several pointers: a ring's cells are told apart by their turns.
        let is_array = matches!(self.machine, Machine::Array { .. });
        line.out.builder.function.insts.len() + fragment.insts.len() < 2 * MAX_VALUES
            && !(is_array && line.out.doubtful_pairs(fragment) > MAX_DOUBTFUL_PAIRS)
    }

    fn thread_jump(&mut self, line: &mut Line) -> Option<Terminator> {
        if let (Test::Always, Target::Computed(_)) = (&line.terminator.test, line.terminator.edges[0].target)
        {
            let value = line.out.load(Address::slot(Space::Var, layout::GOTO));
            return Some(Terminator::jump(Target::Label(Label(
                line.out.builder.function.constant(value)? as u64
            ))));
        }
        let next = line.terminator.as_jump().filter(|next| !line.passed.contains(next))?;
        if self.assumptions.caution(next).plain {
            return None;
        }
        let (basic, closed) = (self.basic(next)?, self.closed_loop(next, line.depth));
        if !self.can_take(line, closed.as_ref().map_or(&basic, |closed| &closed.summary.fragment)) {
            return None;
        }
        line.passed.push(next);
        let Some(closed) = closed else { return Some(line.out.append(&basic)) };
        line.out.append(&closed.summary.fragment);
        Some(Terminator::jump(Target::Label(closed.exit)))
    }

    /// A branch around a closed loop.
    fn absorb_loop(&mut self, line: &mut Line) -> Option<Terminator> {
        let (test, labels) =
            line.terminator.as_branch().filter(|(_, labels)| !labels.contains(&line.passed[0]))?;
        [0, 1].into_iter().find_map(|side| {
            let closed = self.closed_loop(labels[side], line.depth)?;
            let Summary { fragment, idle } = &*closed.summary;
            let selects = idle.as_ref().map_or_else(|| fragment.stores().count(), Idle::busy);
            let is_cheap = selects <= MAX_LOOP_SELECTS[usize::from(line.depth == 0)];
            if closed.exit != labels[1 - side] || !is_cheap || !self.can_take(line, fragment) {
                return None;
            }
            form_selects::append_if(&mut line.out, test, side == 0, fragment, idle.as_ref());
            Some(Terminator::jump(Target::Label(closed.exit)))
        })
    }
}
