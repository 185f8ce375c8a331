//! Loops, edges and switches.
//!
//! A loop opens a `block` for each of its parts that a branch leads to, so that each ends where its part starts.

use esojit_ir::layout;
use esojit_ir::ssa::{BlockId, Edge, Test, Value};
use wasm_encoder::BlockType::Empty;

use super::{Compiler, FUEL, GOAL};
use crate::exit::Exit;

/// A switch uses a table if no more than so many entries of that are for each case.
const TABLE_PER_CASE: i128 = 4;
const MIN_TABLE_CASES: usize = 4;

/// For each place, how branches get there. A construct is named by the depth just inside it.
struct Ways {
    /// Whether one goes forward to it, and the `block` that ends there once that is open.
    is_landing: Vec<bool>,
    forward: Vec<u32>,
    /// The `loop` that starts there.
    back: Vec<u32>,
    /// The places that are reached from the side, in order. A goal is an index into these, plus 1.
    goals: Vec<usize>,
}

impl Compiler<'_> {
    fn ways(&self) -> Ways {
        let (structure, count) = (self.structure, self.structure.order.len());
        let mut ways = Ways {
            is_landing: vec![false; count],
            forward: vec![0; count],
            back: vec![0; count],
            goals: Vec::new(),
        };
        for (from, &block) in structure.order.iter().enumerate() {
            let targets = self.function[block]
                .terminator
                .successors()
                .map(|it| structure.place(it));
            for to in targets.filter(|&to| to > from) {
                let landing = structure.landing(from, to);
                ways.is_landing[landing] = true;
                if landing != to {
                    ways.goals.push(to);
                    ways.is_landing[to] = true;
                    structure
                        .loops_apart(to, from)
                        .for_each(|it| ways.is_landing[it.start] = true);
                }
            }
        }
        ways.goals.sort_unstable();
        ways.goals.dedup();
        ways
    }

    pub(super) fn body(&mut self) {
        let (structure, mut ways) = (self.structure, self.ways());
        self.load_slot(layout::FUEL);
        self.asm().local_set(FUEL);
        for (place, &block) in structure.order.iter().enumerate() {
            if ways.is_landing[place] {
                self.end();
            }
            let nest = &structure.nests[structure.nest_at[place]];
            if nest.start == place {
                self.asm().loop_(Empty);
                ways.back[place] = self.deepen();
                for &part in nest.parts[1..]
                    .iter()
                    .rev()
                    .filter(|&&it| ways.is_landing[it])
                {
                    self.asm().block(Empty);
                    ways.forward[part] = self.deepen();
                }
                self.dispatch(place, &ways);
            }
            if ways.goals.binary_search(&place).is_ok() {
                self.asm().i32_const(0).local_set(GOAL);
            }
            self.instructions(block);
            self.terminator(block, &ways);
            let outward =
                std::iter::successors(Some(nest), |it| Some(&structure.nests[it.parent?]));
            outward
                .take_while(|it| it.end == place + 1)
                .for_each(|_| self.end());
        }
        self.asm().unreachable().end();
    }

    /// Counts a construct that has been opened, and names it.
    pub(super) const fn deepen(&mut self) -> u32 {
        self.depth += 1;
        self.depth
    }

    pub(super) fn end(&mut self) {
        self.asm().end();
        self.depth -= 1;
    }

    /// Opens an `if` whose test seldom holds.
    pub(super) fn seldom(&mut self) {
        self.unlikely.push(self.code.len());
        self.asm().if_(Empty);
        self.deepen();
    }

    fn branch(&mut self, construct: u32) {
        let distance = self.depth - construct;
        self.asm().br(distance);
    }

    /// Sends on what has entered the loop that starts at `place` from the side.
    fn dispatch(&mut self, place: usize, ways: &Ways) {
        let nest = &self.structure.nests[self.structure.nest_at[place]];
        let [first, end] =
            [place + 1, nest.end].map(|bound| ways.goals.partition_point(|&it| it < bound));
        if first == end || nest.parent.is_none() {
            return;
        }
        self.asm().local_get(GOAL);
        self.seldom();
        let depth = self.depth;
        let part = |&goal: &usize| nest.parts[nest.parts.partition_point(|&it| it <= goal) - 1];
        // A goal of no later part is the header's. One of a part that is no landing never passes here.
        let distance = |part: usize| {
            if ways.is_landing[part] {
                depth - ways.forward[part]
            } else {
                0
            }
        };
        let table: Vec<_> = ways.goals[first..end]
            .iter()
            .map(part)
            .map(distance)
            .collect();
        self.asm()
            .local_get(GOAL)
            .i32_const(first as i32 + 1)
            .i32_sub()
            .br_table(table, 0);
        self.end();
    }

    fn edge(&mut self, from: BlockId, edge: &Edge, ways: &Ways) {
        let Some(target) = edge.block() else {
            return self.leave(Exit::of_target(edge.target).expect("it leaves"));
        };
        let locals = self.locals;
        let moves = edge
            .args
            .iter()
            .zip(&self.function[target].params)
            .filter_map(|(&arg, &param)| Some((arg, locals.of(param)?)));
        let moves: Vec<_> = moves
            .filter(|&(arg, local)| locals.of(arg) != Some(local))
            .collect();
        moves.iter().for_each(|it| self.value(it.0));
        moves
            .iter()
            .rev()
            .for_each(|it| _ = self.asm().local_set(it.1));

        let (from, to) = (self.structure.place(from), self.structure.place(target));
        if to <= from {
            return self.branch(ways.back[to]);
        }
        let landing = self.structure.landing(from, to);
        if landing != to {
            let goal = ways.goals.partition_point(|&it| it <= to);
            self.asm().i32_const(goal as i32).local_set(GOAL);
        }
        self.branch(ways.forward[landing]);
    }

    fn terminator(&mut self, block: BlockId, ways: &Ways) {
        let terminator = &self.function[block].terminator;
        let edges = &terminator.edges;
        match &terminator.test {
            Test::Always => {}
            &Test::NonZero(test) => {
                // A way out of the region is the rare one.
                let leaves = edges[1].block().is_none();
                self.truth(test, !leaves);
                if leaves || edges[0].block().is_none() {
                    self.seldom();
                } else {
                    self.asm().if_(Empty);
                    self.deepen();
                }
                self.edge(block, &edges[usize::from(leaves)], ways);
                self.end();
                return self.edge(block, &edges[usize::from(!leaves)], ways);
            }
            Test::Switch(value, cases) => {
                edges.iter().for_each(|_| _ = self.asm().block(Empty));
                self.depth += edges.len() as u32;
                let mut cases: Vec<_> = cases.iter().copied().zip((0..=self.depth).rev()).collect();
                cases.sort_unstable();
                self.search(*value, &cases, self.depth - cases.len() as u32);
                for edge in edges {
                    self.end();
                    self.edge(block, edge, ways);
                }
                return;
            }
        }
        self.edge(block, &edges[0], ways);
    }

    /// Branches to the construct of the case that `value` is. The cases are in order.
    fn search(&mut self, value: Value, cases: &[(i64, u32)], otherwise: u32) {
        let depth = self.depth;
        if cases.len() < MIN_TABLE_CASES {
            for &(case, construct) in cases {
                self.value(value);
                self.asm().i64_const(case).i64_eq().br_if(depth - construct);
            }
            return self.branch(otherwise);
        }
        let least = cases[0].0;
        let span = i128::from(cases[cases.len() - 1].0) - i128::from(least);
        if span < TABLE_PER_CASE * cases.len() as i128 {
            let mut table = vec![depth - otherwise; span as usize + 1];
            cases
                .iter()
                .for_each(|&(case, construct)| table[(case - least) as usize] = depth - construct);
            let [index, _] = super::SCRATCH;
            self.value(value);
            self.asm()
                .i64_const(least)
                .i64_sub()
                .local_tee(index)
                .i64_const(span as i64)
                .i64_gt_u()
                .br_if(depth - otherwise);
            self.asm()
                .local_get(index)
                .i32_wrap_i64()
                .br_table(table, depth - otherwise);
            return;
        }
        let (lower, upper) = cases.split_at(cases.len() / 2);
        self.value(value);
        self.asm().i64_const(upper[0].0).i64_lt_s().if_(Empty);
        self.deepen();
        self.search(value, lower, otherwise);
        self.end();
        self.search(value, upper, otherwise);
    }
}
