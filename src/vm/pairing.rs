//! When two stacks are joined as a tape, and when they are parted again. It sees only numbers.
//!
//! They are joined once fragments move several values each way between them. Whatever else the
//! program does to them has a cost, and they are parted when that is more than a small share of the
//! run. A second try waits for many times the cost of making all code again, and each later one longer.

use esojit_ir::code::ListId;
use esojit_ir::layout::{PAIRS, PairId, Pairs};

/// How many values must cross each way. A loop that moves some counts for so many.
const ENOUGH: u32 = 4;
/// A pair may cost one part in this many of the run's fuel for good.
const TOLERABLE_SHARE: i64 = 16;
/// It may cost this much more, and as much as it has saved of that share.
const MAX_DEBT: i64 = 1 << 20;
/// What making all code again costs at least.
const MIN_CHANGE_COST: i64 = 1 << 21;
/// Even a first try waits, if the code that it drops has cost more than this. A tape shows itself early.
const MAX_STAKE: i64 = 1 << 20;
/// The first wait, as a multiple of that cost, and how each grows on the one before.
const WAIT: i64 = 32;
const WAIT_GROWTH: i64 = 4;

/// Two stacks that values have crossed between, the lower first.
struct Candidate {
    lists: [ListId; 2],
    /// How many each way.
    crossed: [u32; 2],
    /// Some did so in a loop of their own, which for a stack in another pair would be ruinous.
    is_poured: bool,
    /// The fuel at which it may next be tried, and the factor of the wait after that.
    due: i64,
    wait: i64,
}

impl Candidate {
    fn score(&self) -> u32 {
        self.crossed[0].min(self.crossed[1])
    }

    fn meets(&self, lists: [ListId; 2]) -> bool {
        self.lists != lists && self.lists.iter().any(|list| lists.contains(list))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Join([ListId; 2]),
    Part(PairId),
}

#[derive(Default)]
pub struct Pairing {
    candidates: Vec<Candidate>,
    /// What each pair has cost beyond its share. It saves no more than a change would cost.
    debts: [i64; PAIRS],
    /// The fuel that had been spent at the last decision.
    spent: i64,
}

impl Pairing {
    /// A fragment has been made that moves `count` values from the first of `lists` to the second.
    pub fn note(&mut self, lists: [ListId; 2], count: u32, is_loop: bool) {
        let way = usize::from(lists[0] > lists[1]);
        let lists = [lists[way], lists[1 - way]];
        let at = self
            .candidates
            .iter()
            .position(|it| it.lists == lists)
            .unwrap_or_else(|| {
                self.candidates.push(Candidate {
                    lists,
                    crossed: [0; 2],
                    is_poured: false,
                    due: 0,
                    wait: WAIT,
                });
                self.candidates.len() - 1
            });
        let candidate = &mut self.candidates[at];
        candidate.crossed[way] =
            candidate.crossed[way].saturating_add(if is_loop { count.max(ENOUGH) } else { count });
        candidate.is_poured |= is_loop;
    }

    /// What to change of `pairs`, which have had these `costs` since the last call. The run has
    /// `spent` so much, and making all code again would take `change_cost`.
    pub fn decide(
        &mut self,
        pairs: Pairs,
        costs: [i64; PAIRS],
        spent: i64,
        change_cost: i64,
    ) -> Option<Change> {
        let share = (spent - std::mem::replace(&mut self.spent, spent)) / TOLERABLE_SHARE;
        let is_affordable = change_cost <= MAX_STAKE || change_cost <= spent / WAIT;
        let change_cost = change_cost + MIN_CHANGE_COST;
        for ((debt, cost), lists) in self.debts.iter_mut().zip(costs).zip(pairs.0) {
            *debt = lists.map_or(0, |_| (*debt + cost - share).max(-change_cost));
        }
        for candidate in self
            .candidates
            .iter_mut()
            .filter(|it| pairs.0.contains(&Some(it.lists)))
        {
            candidate.due = spent.saturating_add(candidate.wait.saturating_mul(change_cost));
        }
        let is_beaten = |candidate: &Candidate| {
            let mut rivals = self
                .candidates
                .iter()
                .filter(|it| it.meets(candidate.lists));
            rivals.any(|rival| rival.is_poured || rival.score() > 2 * candidate.score())
        };
        let is_wrong = |&(pair, lists): &(PairId, _)| {
            self.debts[usize::from(pair.0)] > MAX_DEBT
                || self
                    .candidates
                    .iter()
                    .any(|it| it.lists == lists && is_beaten(it))
        };
        if let Some((pair, _)) = pairs.iter().find(is_wrong) {
            return Some(Change::Part(pair));
        }
        let is_ready = |it: &Candidate| {
            is_affordable
                && it.score() >= ENOUGH
                && it.due <= spent
                && it.lists.iter().all(|&list| pairs.find(list).is_none())
                && !is_beaten(it)
        };
        let ready = (0..self.candidates.len())
            .filter(|&at| pairs.0.contains(&None) && is_ready(&self.candidates[at]));
        let best = ready.max_by_key(|&at| self.candidates[at].score())?;
        let best = &mut self.candidates[best];
        best.wait = best
            .wait
            .saturating_mul(if best.due > 0 { WAIT_GROWTH } else { 1 });
        best.due = spent.saturating_add(best.wait.saturating_mul(change_cost));
        Some(Change::Join(best.lists))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TAPE: [ListId; 2] = [ListId(1), ListId(4)];
    const JOINED: Pairs = Pairs([Some(TAPE), None, None, None]);

    fn with_tape() -> Pairing {
        let mut pairing = Pairing::default();
        pairing.note(TAPE, ENOUGH, false);
        assert_eq!(
            pairing.decide(Pairs::default(), [0; PAIRS], 0, 0),
            None,
            "one way is not enough"
        );
        pairing.note([TAPE[1], TAPE[0]], 1, true);
        assert_eq!(
            pairing.decide(Pairs::default(), [0; PAIRS], 0, 0),
            Some(Change::Join(TAPE))
        );
        pairing
    }

    #[test]
    fn a_pair_stays_while_it_costs_less_than_its_share() {
        let mut pairing = with_tape();
        let mut after = |cost, spent| pairing.decide(JOINED, [cost, 0, 0, 0], spent, 0);
        assert_eq!(after(1 << 26, 1 << 30), None);
        assert_eq!(after(1 << 27, 2 << 30), Some(Change::Part(PairId(0))));
    }

    #[test]
    fn each_try_waits_longer() {
        let mut pairing = with_tape();
        let mut is_tried = |&changes: &i64| {
            pairing
                .decide(Pairs::default(), [0; PAIRS], changes * MIN_CHANGE_COST, 0)
                .is_some()
        };
        assert_eq!(
            (0..1000).filter(&mut is_tried).collect::<Vec<_>>(),
            [32, 160, 672]
        );
    }

    #[test]
    fn a_stack_that_is_poured_into_two_others_is_in_no_pair() {
        let mut pairing = with_tape();
        pairing.note([TAPE[0], ListId(9)], 1, true);
        assert_eq!(
            pairing.decide(JOINED, [0; PAIRS], 0, 0),
            Some(Change::Part(PairId(0)))
        );
        assert_eq!(
            pairing.decide(Pairs::default(), [0; PAIRS], 1 << 50, 0),
            None
        );
    }
}
