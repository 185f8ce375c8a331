//! The code for jumps, branches and switches.

use dynasmrt::DynamicLabel;
use esojit_ir::ssa::{BlockId, Cond, Edge, Test};

use super::Compiler;
use super::moves::{self, Move, Place, Reg};
use crate::exit::Exit;

/// Up to this many cases are compared one by one.
const MAX_COMPARED: usize = 3;
/// A jump table may have this many entries for each case.
const MAX_TABLE_SPREAD: u64 = 24;

/// An edge, ready to be emitted.
struct Route {
    moves: Vec<Move>,
    label: DynamicLabel,
    block: Option<BlockId>,
}

impl Compiler<'_> {
    /// `next` is the block whose code follows.
    pub(super) fn terminator(&mut self, block: BlockId, next: Option<BlockId>) {
        let terminator = &self.function[block].terminator;
        match &terminator.test {
            Test::Always => {
                let route = self.route(&terminator.edges[0]);
                self.follow(route, next);
            }
            Test::NonZero(test) => {
                let mut cond = self.test(*test);
                let mut taken = self.route(&terminator.edges[0]);
                let mut straight = self.route(&terminator.edges[1]);
                // A loop's way back is the hot one: its moves go before the branch if they can, and
                // it is never a detour.
                let goes_back = |route: &Route| {
                    route
                        .block
                        .is_some_and(|target| self.flow.retreats(block, target))
                };
                if goes_back(&straight) {
                    (taken, straight, cond) = (straight, taken, cond.negated());
                }
                let is_harmless = |early: &Move| {
                    let is_expected = straight
                        .block
                        .is_some_and(|target| self.registers.is_expected(target, early.to));
                    let is_remade = straight.moves.iter().any(|other| other.to == early.to);
                    (!is_expected || is_remade)
                        && straight.moves.iter().all(|other| other.from != early.to)
                };
                if goes_back(&taken) && taken.moves.iter().all(is_harmless) {
                    moves::emit(&mut self.ops, std::mem::take(&mut taken.moves));
                }
                let claim = |route: &Route| match goes_back(route) {
                    true if route.moves.is_empty() => 0,
                    true => 3,
                    false => 1 + u8::from(route.block.is_some() && route.block == next),
                };
                if claim(&taken) > claim(&straight) {
                    (taken, straight, cond) = (straight, taken, cond.negated());
                }
                let taken = self.detour(taken);
                self.jump_if(cond, taken);
                self.follow(straight, next);
            }
            Test::Switch(value, cases) => {
                let reg = self.input(*value);
                let mut labels = Vec::with_capacity(terminator.edges.len());
                for edge in &terminator.edges {
                    let route = self.route(edge);
                    labels.push(self.detour(route));
                }
                let mut sorted: Vec<_> =
                    cases.iter().copied().zip(labels.iter().copied()).collect();
                sorted.sort_unstable_by_key(|case| case.0);
                self.switch(reg, &sorted, labels[cases.len()]);
            }
        }
    }

    fn route(&mut self, edge: &Edge) -> Route {
        match (edge.block(), Exit::of_target(edge.target)) {
            (Some(target), _) => Route {
                moves: self
                    .registers
                    .moves_along(edge, target, self.flow, self.liveness),
                label: self.block_labels[target.index()],
                block: Some(target),
            },
            (None, exit) => Route {
                moves: Vec::new(),
                label: self.exit_label(exit.expect("it leaves")),
                block: None,
            },
        }
    }

    fn follow(&mut self, route: Route, next: Option<BlockId>) {
        moves::emit(&mut self.ops, route.moves);
        if route.block.is_none() || route.block != next {
            asm!(self.ops; jmp =>route.label);
        }
    }

    /// A label that takes `route`.
    fn detour(&mut self, route: Route) -> DynamicLabel {
        if route.moves.is_empty() {
            return route.label;
        }
        let label = self.ops.new_dynamic_label();
        self.detours.push((label, route.moves, route.label));
        label
    }

    /// A table where the sorted `cases` are dense, and a binary search down to such stretches.
    fn switch(&mut self, reg: Reg, cases: &[(i64, DynamicLabel)], default: DynamicLabel) {
        if cases.len() <= MAX_COMPARED {
            for &(case, label) in cases {
                self.compare_with(reg, Place::Const(case));
                self.jump_if(Cond::Eq, label);
            }
            return asm!(self.ops; jmp =>default);
        }
        let (first, last) = (cases[0].0, cases[cases.len() - 1].0);
        if last.abs_diff(first) >= MAX_TABLE_SPREAD * cases.len() as u64 {
            let (low, high) = cases.split_at(cases.len() / 2);
            let upper_half = self.ops.new_dynamic_label();
            self.compare_with(reg, Place::Const(high[0].0));
            self.jump_if(Cond::Ge, upper_half);
            self.switch(reg, low, default);
            asm!(self.ops; =>upper_half);
            return self.switch(reg, high, default);
        }
        let mut targets = vec![default; last.abs_diff(first) as usize + 1];
        cases
            .iter()
            .for_each(|&(case, label)| targets[case.abs_diff(first) as usize] = label);
        let table = self.ops.new_dynamic_label();
        let index = self.less(reg, first);
        asm!(self.ops
            ; cmp Rq(index), targets.len() as i32
            ; jae =>default
            ; lea rdx, [=>table]
            ; movsxd rax, DWORD [rdx + Rq(index) * 4]
            ; add rax, rdx
            ; jmp rax
        );
        self.tables.push((table, targets));
    }
}
