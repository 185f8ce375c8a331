//! Finds the loops that may have a closed form, and remembers those that do.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Fragments, Shape};
use crate::code::Label;
use crate::passes::form_selects::Idle;
use crate::passes::{Rewrite, close_loops};
use crate::ssa::{Cond, Function, Inst, verified};

/// How deep loops may nest and still close. It also bounds the recursion here.
pub const MAX_NESTING: u32 = 4;
/// The most blocks and inner loops in a row that such a loop may have.
const MAX_STEPS: usize = 48;

/// What one or more rounds of a loop do. Loops of one shape share it, so its own labels mean
/// nothing.
pub struct Summary {
    pub fragment: Function,
    /// What it leaves alone when the loop would not have been entered.
    pub idle: Option<Idle>,
}

/// A loop in closed form.
#[derive(Clone)]
pub struct ClosedLoop {
    pub summary: Rc<Summary>,
    pub exit: Label,
}

#[derive(Default)]
pub struct Loops {
    exits: FxHashMap<Label, Option<Label>>,
    closed: FxHashMap<Label, Option<ClosedLoop>>,
    /// For loops of one block, by its shape and whether its first edge is the way back.
    by_shape: FxHashMap<(Shape, bool), Option<Rc<Summary>>>,
}

impl Loops {
    pub fn forget(&mut self, label: Label) {
        self.exits.remove(&label);
        self.closed.remove(&label);
    }
}

/// The search gave up at [`MAX_NESTING`], so its answer is not worth keeping.
struct TooDeep;

impl Fragments<'_> {
    /// The closed form of the loop whose body starts at `label`.
    pub(super) fn closed_loop(&mut self, label: Label, depth: u32) -> Option<ClosedLoop> {
        if depth > MAX_NESTING || self.assumptions.caution(label).plain {
            return None;
        }
        if let Some(known) = self.loops.closed.get(&label) {
            return known.clone();
        }
        self.loop_exit(label, 0).ok()??;
        self.loops.closed.insert(label, None);
        let round = self.round(label, depth + 1)?;
        let (_, ways) = round
            .entry()
            .terminator
            .as_branch()
            .filter(|(_, ways)| ways.contains(&label))?;
        let mut summarise = || {
            let fragment = verified(close_loops::run(&round)?);
            self.size += fragment.insts.len();
            Some(Rc::new(Summary {
                idle: Idle::of(&fragment),
                fragment,
            }))
        };
        let summary = match &self.lowered[&label] {
            (Some(lowered), Some(shape)) if Rc::ptr_eq(lowered, &round) => self
                .loops
                .by_shape
                .entry((*shape, ways[0] == label))
                .or_insert_with(summarise)
                .clone(),
            _ => summarise(),
        };
        let closed = ClosedLoop {
            summary: summary?,
            exit: ways[usize::from(ways[0] == label)],
        };
        self.tally.add(Rewrite::ClosedLoop, 1);
        self.loops.closed.insert(label, Some(closed.clone()));
        Some(closed)
    }

    /// Where the loop goes when it ends, if `label` leads back to itself through nothing but jumps,
    /// loops of the same kind, and one last branch. This looks at terminators alone, so it is
    /// cheap.
    fn loop_exit(&mut self, label: Label, depth: u32) -> Result<Option<Label>, TooDeep> {
        if let Some(&known) = self.loops.exits.get(&label) {
            return Ok(known);
        }
        if depth > MAX_NESTING {
            return Err(TooDeep);
        }
        self.loops.exits.insert(label, None);
        let found = self.walk_loop(label, depth);
        match found {
            Err(TooDeep) if depth > 0 => self.loops.exits.remove(&label),
            _ => self
                .loops
                .exits
                .insert(label, *found.as_ref().unwrap_or(&None)),
        };
        found
    }

    fn walk_loop(&mut self, label: Label, depth: u32) -> Result<Option<Label>, TooDeep> {
        let mut at = label;
        for _ in 0..MAX_STEPS {
            let Some(fragment) = self.lowered(at) else {
                break;
            };
            let terminator = &fragment.entry().terminator;
            at = match (terminator.as_jump(), terminator.as_branch()) {
                (Some(next), _) if next != label => next,
                (_, Some((_, [a, b]))) if a == label || b == label => {
                    return Ok(Some(if a == label { b } else { a }));
                }
                (_, Some((_, [a, b]))) => {
                    // Tests for zero come both ways round; the body is most often on the other
                    // side.
                    let tests_equality = matches!(
                        terminator.test.value().map(|it| fragment[it]),
                        Some(Inst::Compare(Cond::Eq, ..))
                    );
                    let [a, b] = if tests_equality { [b, a] } else { [a, b] };
                    if self.loop_exit(a, depth + 1)? == Some(b) {
                        b
                    } else if self.loop_exit(b, depth + 1)? == Some(a) {
                        a
                    } else {
                        break;
                    }
                }
                _ => break,
            };
        }
        Ok(None)
    }
}
