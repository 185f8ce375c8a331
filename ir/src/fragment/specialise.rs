//! Takes a fused fragment further for the native tiers, by betting on what the interpreter has
//! seen.

use super::Fragments;
use super::fuse::Line;
use crate::build::Transaction;
use crate::code::Label;
use crate::layout;
use crate::passes::{Rewrite, form_selects};
use crate::ssa::{Address, Cond, Edge, Function, Inst, Reason, Space, Target, Terminator, Test};

/// The most blocks in an arm of a branch, or on the way back to a loop's start.
const MAX_DETOUR: usize = 8;
/// A branch becomes selects if its rarer side is taken at least once in this many times.
const UNPREDICTABLE: u64 = 12;
/// The most labels that a computed jump tests for before it looks its target up.
const MAX_GOTO_CASES: usize = 256;

/// What the interpreter has seen.
pub trait Observations {
    /// How often branches between these two labels went to each.
    fn taken(&self, labels: [Label; 2]) -> [u64; 2];

    /// The labels that the computed jump of the block at `site` has gone to.
    fn targets(&self, site: Label) -> &[Label];
}

/// A way past a terminator.
enum Bet {
    /// An unpredictable branch whose short arms meet again: run both.
    Arms(Box<[Function; 2]>),
    /// A branch that has only gone to this side, from where the line becomes a whole loop: guard
    /// it.
    Side(usize),
    /// A computed jump: test for the labels that it has gone to.
    Targets(Vec<Label>),
}

impl Fragments<'_> {
    /// `fragment`, taken on past its terminator, if what has been `seen` gives something to bet on.
    pub(crate) fn bet_on(&mut self, fragment: &Function, seen: &dyn Observations) -> Option<Line> {
        let label = fragment.entry().label;
        let mut bet = self.find_bet(label, &fragment.entry().terminator, seen)?;
        let mut line = self.new_line(fragment, 0);
        loop {
            self.place_bet(&mut line, bet);
            self.extend(&mut line);
            match self.find_bet(label, &line.terminator, seen) {
                Some(next) if line.has_room() => bet = next,
                _ => return Some(line),
            }
        }
    }

    fn find_bet(
        &mut self,
        start: Label,
        terminator: &Terminator,
        seen: &dyn Observations,
    ) -> Option<Bet> {
        if let (Test::Always, Target::Computed(site)) =
            (&terminator.test, terminator.edges[0].target)
        {
            let targets: Vec<_> = seen
                .targets(site)
                .iter()
                .copied()
                .take(MAX_GOTO_CASES)
                .collect();
            return (!targets.is_empty()).then_some(Bet::Targets(targets));
        }
        let (_, labels) = terminator
            .as_branch()
            .filter(|(_, labels)| !labels.contains(&start))?;
        match seen.taken(labels) {
            [a, b] if a.min(b) > (a + b) / UNPREDICTABLE => self
                .short_arms(labels)
                .filter(|arms| form_selects::suits(arms.each_ref()))
                .map(Bet::Arms),
            taken => {
                let side = only_side(taken)?;
                self.find_branch_to(start, labels[side], seen)
                    .map(|_| Bet::Side(side))
            }
        }
    }

    fn place_bet(&mut self, line: &mut Line, bet: Bet) {
        let tested = || line.terminator.test.value();
        line.terminator = match (bet, tested()) {
            (Bet::Arms(arms), Some(test)) => {
                form_selects::append_either(&mut line.out, test, arms.each_ref());
                self.tally.add(Rewrite::Select, 1);
                arms[0].entry().terminator.clone()
            }
            (Bet::Side(side), Some(test)) => {
                let holds = line
                    .out
                    .builder
                    .compare_with([Cond::Ne, Cond::Eq][side], test, 0);
                line.out.emit(Inst::Guard(holds, Reason::Cold));
                Terminator::jump(line.terminator.edges[side].target)
            }
            (Bet::Targets(seen), None)
                if matches!(line.terminator.edges[0].target, Target::Computed(_)) =>
            {
                let value = line.out.load(Address::slot(Space::Var, layout::GOTO));
                let (value, offset) = line.out.builder.function.split_offset(value);
                let cases = seen
                    .iter()
                    .map(|label| (label.0 as i64).wrapping_sub(offset));
                let test = Test::Switch(value, cases.collect());
                let targets = seen
                    .into_iter()
                    .map(Target::Label)
                    .chain([line.terminator.edges[0].target]);
                Terminator {
                    test,
                    edges: targets.map(Edge::to).collect(),
                }
            }
            // Running the fragment again has decided its terminator.
            _ => return,
        };
    }

    /// The blocks that do something, from `from` on, for as long as jumps lead from one to the
    /// next.
    fn jumps_from(&mut self, from: Label) -> Vec<Label> {
        let first = self.past_empty(from);
        let next = |&label: &Label| {
            let next = self.lowered(label)?.entry().terminator.as_jump()?;
            Some(self.past_empty(next))
        };
        std::iter::successors(Some(first), next)
            .take(MAX_DETOUR)
            .collect()
    }

    pub(super) fn short_arms(&mut self, labels: [Label; 2]) -> Option<Box<[Function; 2]>> {
        let paths = labels.map(|label| self.jumps_from(label));
        let join = *paths[0].iter().find(|label| paths[1].contains(label))?;
        let mut arms = [Transaction::new(32), Transaction::new(32)];
        for (arm, path) in arms.iter_mut().zip(&paths) {
            for &label in path.iter().take_while(|&&label| label != join) {
                arm.append(
                    &*self
                        .lowered(label)
                        .filter(|lowered| lowered.size() <= form_selects::MAX_ARM)?,
                );
            }
        }
        let arms = arms.map(|arm| arm.finish(join, Terminator::jump(Target::Label(join))));
        Some(Box::new(arms))
    }

    /// The block that branches to `start`, if the way that has always been taken from `at` soon
    /// comes to one.
    fn find_branch_to(
        &mut self,
        start: Label,
        mut at: Label,
        seen: &dyn Observations,
    ) -> Option<Label> {
        for _ in 0..MAX_DETOUR {
            at = self.past_empty(at);
            let Some(fragment) = self.lowered(at) else {
                break;
            };
            let terminator = &fragment.entry().terminator;
            let next = match terminator.as_branch() {
                Some((_, ways)) if ways.contains(&start) => return Some(at),
                Some((_, ways)) => only_side(seen.taken(ways)).map(|side| ways[side]),
                None => terminator.as_jump(),
            };
            let Some(next) = next else { break };
            at = next;
        }
        None
    }
}

const fn only_side(taken: [u64; 2]) -> Option<usize> {
    match taken {
        [(1..), 0] => Some(0),
        [0, (1..)] => Some(1),
        _ => None,
    }
}
