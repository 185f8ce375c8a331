//! Finds the loops that may have a closed form, and remembers those that do.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Counting, Fragments, Lowered, MAX_FUSED_BLOCKS, Shape};
use crate::code::Label;
use crate::passes::form_selects::Idle;
use crate::passes::{Rewrite, close_loops, count_steps};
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

/// The ways of a loop's last branch.
#[derive(Clone, Copy)]
struct Course {
    back: Label,
    exit: Label,
}

#[derive(Default)]
pub struct Loops {
    /// These are only hints, so they are not brought up to date.
    ends: FxHashMap<Label, Option<Label>>,
    courses: FxHashMap<Label, Option<Course>>,
    closed: FxHashMap<Label, Option<ClosedLoop>>,
    /// For loops of one block, by its shape and whether its first edge is the way back.
    by_shape: FxHashMap<(Shape, bool), Option<Rc<Summary>>>,
}

impl Loops {
    pub fn forget(&mut self, label: Label) {
        self.courses.remove(&label);
        self.closed.remove(&label);
    }
}

/// The search gave up at [`MAX_NESTING`], so its answer is not worth keeping.
struct TooDeep;

impl Fragments<'_> {
    /// The closed form of the loop whose body starts at `label`.
    pub(crate) fn closed_loop(&mut self, label: Label, depth: u32) -> Option<ClosedLoop> {
        if depth > MAX_NESTING
            || !(self.front_end.may_branch_to(label) || self.tolls.leads_to(label))
            || self.assumptions.caution(label).plain
            || self.assumptions.counting == Counting::Fine
        {
            return None;
        }
        if let Some(known) = self.loops.closed.get(&label) {
            return known.clone();
        }
        let Course { back, .. } = self.course(label, 0).ok()??;
        self.loops.closed.insert(label, None);
        if back != label {
            let closed = self.closed_loop(back, depth);
            self.loops.closed.insert(label, closed.clone());
            return closed;
        }
        let round = self.round(label, depth + 1)?;
        let (_, ways) = round
            .entry()
            .terminator
            .as_branch()
            .filter(|(_, ways)| ways.contains(&label))?;
        let mut summarise = || {
            let fragment = verified(count_steps::evenly(&round, close_loops::run)?);
            self.size += fragment.insts.len();
            Some(Rc::new(Summary {
                idle: Idle::of(&fragment),
                fragment,
            }))
        };
        let summary = match &self.lowered[&label] {
            Lowered {
                function: Some(lowered),
                shape: Some(shape),
                ..
            } if Rc::ptr_eq(lowered, &round) => self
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

    /// The loop's last branch, if `label` leads back to itself through nothing but jumps,
    /// loops of the same kind, branches that soon meet again, and one last branch. This looks at terminators alone, so it is
    /// cheap.
    fn course(&mut self, label: Label, depth: u32) -> Result<Option<Course>, TooDeep> {
        if let Some(&known) = self.loops.courses.get(&label) {
            return Ok(known);
        }
        if depth > MAX_NESTING {
            return Err(TooDeep);
        }
        self.loops.courses.insert(label, None);
        let found = self.walk_loop(label, depth);
        match found {
            Err(TooDeep) if depth > 0 => self.loops.courses.remove(&label),
            _ => self
                .loops
                .courses
                .insert(label, *found.as_ref().unwrap_or(&None)),
        };
        found
    }

    /// The block that jumps lead to from `label`, if they end soon enough.
    fn past_jumps(&mut self, label: Label) -> Option<Label> {
        if let Some(&known) = self.loops.ends.get(&label) {
            return known;
        }
        // A grid cuts its blocks at every turn.
        let most = if self.has_lists() {
            MAX_FUSED_BLOCKS
        } else {
            MAX_STEPS
        };
        let mut at = label;
        let end = (0..most).find_map(|_| match self.unlabelled(at).as_jump() {
            Some(next) => {
                at = next;
                None
            }
            None => Some(at),
        });
        self.loops.ends.insert(label, end);
        end
    }

    /// Whether two labels do the same. On a grid, the ways to one place have labels of their own.
    pub(super) fn is_same(&mut self, a: Label, b: Label) -> bool {
        a == b || (self.has_lists() && self.past_empty(a) == self.past_empty(b))
    }

    /// Whether nothing but jumps lead from both sides of a branch to one block.
    pub(super) fn meet_again(&mut self, ways: [Label; 2]) -> bool {
        let [a, b] = ways.map(|way| self.past_jumps(way));
        a.is_some() && a == b
    }

    fn walk_loop(&mut self, label: Label, depth: u32) -> Result<Option<Course>, TooDeep> {
        let mut at = label;
        for _ in 0..MAX_STEPS {
            let Some(fragment) = self.past_jumps(at).and_then(|last| self.lowered(last)) else {
                break;
            };
            let terminator = &fragment.entry().terminator;
            at = match terminator.as_branch() {
                Some((_, ways))
                    if let Some(side) = ways.iter().position(|&way| self.is_same(way, label)) =>
                {
                    return Ok(Some(Course {
                        back: ways[side],
                        exit: ways[1 - side],
                    }));
                }
                Some((_, ways)) if self.has_lists() && self.meet_again(ways) => ways[0],
                Some((_, [a, b])) => {
                    // Tests for zero come both ways round; the body is most often on the other
                    // side.
                    let tests_equality = matches!(
                        terminator.test.value().map(|it| fragment[it]),
                        Some(Inst::Compare(Cond::Eq, ..))
                    );
                    let [a, b] = if tests_equality { [b, a] } else { [a, b] };
                    if self
                        .course(a, depth + 1)?
                        .is_some_and(|it| self.is_same(it.exit, b))
                    {
                        b
                    } else if self
                        .course(b, depth + 1)?
                        .is_some_and(|it| self.is_same(it.exit, a))
                    {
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
