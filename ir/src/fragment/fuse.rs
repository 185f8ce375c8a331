//! Fuses basic fragments into one long line: this threads jumps, and applies the fragment passes.

use super::{Fragments, Transaction, verified};
use crate::code::Label;
use crate::layout;
use crate::passes::{Rewrite, assume_narrow, form_selects, form_switches, skip_ahead};
use crate::ssa::{Address, BlockId, Cond, Edge, Function, Inst, Reason, Space, Target, Terminator, Test};

/// Fusing stops at this many values. Longer lines share more work, but each way into one copies it.
const MAX_VALUES: usize = layout::REGISTER_COUNT as usize / 4;
/// And at this many blocks, most of which may be empty.
const MAX_BLOCKS: usize = 400;
/// And at this many stores, since each load looks through them.
const MAX_STORES: usize = 96;
/// The most selects worth making to run a closed loop without asking whether it is entered.
const MAX_LOOP_SELECTS: usize = 6;
/// The most blocks in an arm of a branch, or on the way back to a loop's start.
const MAX_DETOUR: usize = 8;
/// A branch becomes selects if its rarer side is taken at least once in this many times.
const UNPREDICTABLE: u64 = 12;
/// The most labels that a computed jump tests for before it looks its target up.
const MAX_GOTO_CASES: usize = 64;

/// What the interpreter has seen.
pub trait Profile {
    /// How often branches between these two labels went to each.
    fn taken(&self, labels: [Label; 2]) -> [u64; 2];

    /// The labels that the computed jump of the block at `site` has gone to.
    fn targets(&self, site: Label) -> &[Label];
}

/// A fragment being fused.
struct Line {
    start: Label,
    out: Transaction,
    terminator: Terminator,
    passed: Vec<Label>,
    depth: u32,
}

impl Line {
    fn has_room(&self) -> bool {
        self.out.builder.function.insts.len() < MAX_VALUES
            && self.passed.len() < MAX_BLOCKS
            && self.out.store_count() < MAX_STORES
    }
}

impl Fragments<'_> {
    /// The fused fragment at `label`, unless that block needs the command level. With a profile it
    /// also bets on what has been seen.
    pub fn fused(&mut self, label: Label, profile: Option<&dyn Profile>) -> Option<Function> {
        let caution = self.assumptions.caution(label);
        if caution.plain {
            return self.basic(label).as_deref().cloned();
        }
        let mut line = self.start_line(label, 0, true)?;
        self.extend(&mut line, profile);
        let switch = form_switches::run(&line.out, &line.terminator, |next| self.basic(next));
        self.tally.add(Rewrite::Switch, switch.iter().len());
        let terminator = switch.or_else(|| test_for_targets(&mut line, profile?)).unwrap_or(line.terminator);
        let fragment = verified(line.out.finish(label, terminator));

        if let Some(faster) = skip_ahead::run(&fragment) {
            let has = |wanted: fn(&Inst) -> bool| faster.body(BlockId::ENTRY).any(|(_, inst)| wanted(&inst));
            let (scans, pours) =
                (has(|it| matches!(it, Inst::Scan { .. })), has(|it| matches!(it, Inst::Pour { .. })));
            self.tally.add(Rewrite::Scan, scans.into());
            self.tally.add(Rewrite::Pour, pours.into());
            self.tally.add(Rewrite::Count, (!scans && !pours).into());
            return Some(verified(faster));
        }
        let narrowed = profile.and_then(|_| assume_narrow::run(&fragment, caution.widths()));
        self.tally.add(Rewrite::Narrow, narrowed.iter().len());
        Some(narrowed.map_or(fragment, verified))
    }

    /// One round of the loop at `label`, with its inner loops closed.
    pub(super) fn body(&mut self, label: Label, depth: u32) -> Option<Function> {
        let mut line = self.start_line(label, depth, false)?;
        self.extend(&mut line, None);
        Some(line.out.finish(label, line.terminator))
    }

    fn start_line(&mut self, start: Label, depth: u32, may_close: bool) -> Option<Line> {
        let first = self.basic(start)?;
        let mut out = Transaction::new(2 * first.insts.len() + 8);
        let closed = if may_close { self.closed_loop(start, depth) } else { None };
        let terminator = out.append(closed.as_ref().map_or(&first, |closed| &closed.fragment));
        Some(Line { start, out, terminator, passed: vec![start], depth })
    }

    fn extend(&mut self, line: &mut Line, profile: Option<&dyn Profile>) {
        while line.has_room() {
            let step = self.thread_jump(line).or_else(|| self.absorb_loop(line)).or_else(|| {
                let profile = profile?;
                self.absorb_arms(line, profile).or_else(|| self.assume_branch(line, profile))
            });
            let Some(terminator) = step else { break };
            line.terminator = terminator;
        }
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
        let (basic, closed) = (self.basic(next)?, self.closed_loop(next, line.depth));
        if self.assumptions.caution(next).plain {
            return None;
        }
        line.passed.push(next);
        Some(line.out.append(closed.as_ref().map_or(&basic, |closed| &closed.fragment)))
    }

    /// A branch around a closed loop.
    fn absorb_loop(&mut self, line: &mut Line) -> Option<Terminator> {
        let (test, labels) =
            line.terminator.as_branch().filter(|(_, labels)| !labels.contains(&line.start))?;
        [0, 1].into_iter().find_map(|side| {
            let closed = self.closed_loop(labels[side], line.depth)?;
            let after = &closed.fragment.entry().terminator;
            let selects = closed
                .idle
                .as_ref()
                .map_or_else(|| closed.fragment.stores().count(), form_selects::Idle::busy);
            (after.as_jump() == Some(labels[1 - side]) && selects <= MAX_LOOP_SELECTS).then(|| {
                form_selects::append_if(
                    &mut line.out,
                    test,
                    side == 0,
                    &closed.fragment,
                    closed.idle.as_ref(),
                );
                after.clone()
            })
        })
    }

    /// `from` and the labels that follow it by jumps alone.
    fn jumps_from(&mut self, from: Label) -> Vec<Label> {
        let next = |&label: &Label| self.basic(label)?.entry().terminator.as_jump();
        std::iter::successors(Some(from), next).take(MAX_DETOUR).collect()
    }

    /// An unpredictable branch whose short arms meet again.
    fn absorb_arms(&mut self, line: &mut Line, profile: &dyn Profile) -> Option<Terminator> {
        let (test, labels) =
            line.terminator.as_branch().filter(|(_, labels)| !labels.contains(&line.start))?;
        let [a, b] = profile.taken(labels);
        if a.min(b) <= (a + b) / UNPREDICTABLE {
            return None;
        }
        let paths = labels.map(|label| self.jumps_from(label));
        let join = *paths[0].iter().find(|label| paths[1].contains(label))?;
        let after = Terminator::jump(Target::Label(join));
        let arms = paths.map(|path| {
            let mut arm = Transaction::new(32);
            for basic in
                path.iter().take_while(|&&label| label != join).filter_map(|&label| self.basic(label))
            {
                arm.append(&basic);
            }
            arm.finish(path[0], after.clone())
        });
        form_selects::suits(arms.each_ref()).then(|| {
            form_selects::append_either(&mut line.out, test, arms.each_ref());
            self.tally.add(Rewrite::Select, 1);
            after
        })
    }

    /// A branch that has only gone one way becomes a guard, if that makes the line a whole loop.
    fn assume_branch(&mut self, line: &mut Line, profile: &dyn Profile) -> Option<Terminator> {
        let only_way = |labels: [Label; 2]| match profile.taken(labels) {
            [(1..), 0] => Some(0),
            [0, (1..)] => Some(1),
            _ => None,
        };
        let (test, labels) =
            line.terminator.as_branch().filter(|(_, labels)| !labels.contains(&line.start))?;
        let side = only_way(labels).filter(|&side| !line.passed.contains(&labels[side]))?;
        let mut at = labels[side];
        for _ in 0..MAX_DETOUR {
            let fragment = self.basic(at)?;
            let terminator = &fragment.entry().terminator;
            at = match terminator.as_branch() {
                Some((_, ways)) if ways.contains(&line.start) => {
                    let holds = line.out.builder.compare_with([Cond::Ne, Cond::Eq][side], test, 0);
                    line.out.emit(Inst::Guard(holds, Reason::Cold));
                    return Some(Terminator::jump(Target::Label(labels[side])));
                }
                Some((_, ways)) => ways[only_way(ways)?],
                None => terminator.as_jump()?,
            };
        }
        None
    }
}

/// A computed jump as a switch over the labels that it has gone to.
fn test_for_targets(line: &mut Line, profile: &dyn Profile) -> Option<Terminator> {
    let (Test::Always, lookup @ Target::Computed(site)) =
        (&line.terminator.test, line.terminator.edges[0].target)
    else {
        return None;
    };
    let seen = profile.targets(site);
    let seen = &seen[..seen.len().min(MAX_GOTO_CASES)];
    let value = line.out.load(Address::slot(Space::Var, layout::GOTO));
    let test = Test::Switch(value, seen.iter().map(|label| label.0 as i64).collect());
    let edges = seen.iter().copied().map(Target::Label).chain([lookup]).map(Edge::to).collect();
    (!seen.is_empty()).then_some(Terminator { test, edges })
}
