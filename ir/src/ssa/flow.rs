//! The shape of a function's graph: order, dominators and loops.

use rustc_hash::FxHashSet;

use super::{BlockId, Function};

/// An analysis of the blocks that the entry reaches.
#[derive(Debug)]
pub struct Flow {
    /// Reverse postorder, in which a block's first edge tends to lead to the next block.
    pub order: Vec<BlockId>,
    rank: Vec<u32>,
    /// Every block's predecessors in a row, and where each block's start.
    sources: Vec<BlockId>,
    first_source: Vec<u32>,
    dominator: Vec<BlockId>,
}

/// A step of a walk down the dominator tree.
pub enum Visit<Scope> {
    /// Comes to a basic block.
    Enter(BlockId),
    /// Is done with all that one dominates, and forgets what it has learnt since this scope began.
    Leave(Scope),
}

const UNREACHED: u32 = u32::MAX;

impl Flow {
    /// Analyses `function`.
    pub fn new(function: &Function) -> Self {
        let count = function.blocks.len();
        let order = reverse_postorder(function);
        let mut rank = vec![UNREACHED; count];
        order
            .iter()
            .zip(0..)
            .for_each(|(block, place)| rank[block.index()] = place);
        let edges = || {
            order.iter().flat_map(|&block| {
                function[block]
                    .terminator
                    .successors()
                    .map(move |next| (block, next))
            })
        };
        // Each block's share is filled from its end, which leaves the marks at the starts.
        let mut first_source = vec![0; count + 1];
        edges().for_each(|(_, next)| first_source[next.index()] += 1);
        (0..count).for_each(|block| first_source[block + 1] += first_source[block]);
        let mut sources = vec![BlockId::ENTRY; first_source[count] as usize];
        for (block, next) in edges().rev() {
            first_source[next.index()] -= 1;
            sources[first_source[next.index()] as usize] = block;
        }
        let mut flow = Self {
            order,
            rank,
            sources,
            first_source,
            dominator: vec![BlockId::ENTRY; count],
        };
        flow.find_dominators();
        flow
    }

    /// The iteration of Cooper, Harvey and Kennedy. Its first round looks at forward edges only.
    fn find_dominators(&mut self) {
        let mut first_round = true;
        let mut changed = true;
        while changed {
            changed = false;
            for &block in &self.order[1..] {
                let sources = self.predecessors(block).iter().copied();
                let common = sources
                    .filter(|&source| !(first_round && self.retreats(source, block)))
                    .reduce(|a, b| self.common_dominator(a, b))
                    .expect("a reached block has a forward edge");
                changed |= first_round || self.dominator[block.index()] != common;
                self.dominator[block.index()] = common;
            }
            first_round = false;
        }
    }

    fn common_dominator(&self, mut a: BlockId, mut b: BlockId) -> BlockId {
        while a != b {
            if self.rank(a) > self.rank(b) {
                a = self.dominator(a);
            } else {
                b = self.dominator(b);
            }
        }
        a
    }

    /// A block's place in [`order`](Self::order).
    pub fn rank(&self, block: BlockId) -> u32 {
        self.rank[block.index()]
    }

    /// The sources of the edges to `block`, once for each edge, in reverse postorder.
    pub fn predecessors(&self, block: BlockId) -> &[BlockId] {
        &self.sources[self.first_source[block.index()] as usize
            ..self.first_source[block.index() + 1] as usize]
    }

    /// The nearest other block that every path to `block` goes through. The entry is its own.
    pub fn dominator(&self, block: BlockId) -> BlockId {
        self.dominator[block.index()]
    }

    /// For each basic block, those whose [`dominator`](Self::dominator) it is, the last in order
    /// first.
    pub fn dominator_tree(&self) -> Vec<Vec<BlockId>> {
        let mut children = vec![Vec::new(); self.rank.len()];
        for &block in self.order[1..].iter().rev() {
            children[self.dominator(block).index()].push(block);
        }
        children
    }

    /// Whether every path to `b` goes through `a`.
    pub fn dominates(&self, a: BlockId, b: BlockId) -> bool {
        self.common_dominator(a, b) == a
    }

    /// Whether an edge goes against the order. Every cycle has such an edge.
    pub fn retreats(&self, from: BlockId, to: BlockId) -> bool {
        self.rank(to) <= self.rank(from)
    }

    /// Whether an edge retreats to `block`.
    pub fn heads_cycle(&self, block: BlockId) -> bool {
        self.predecessors(block)
            .iter()
            .any(|&source| self.retreats(source, block))
    }

    /// Whether it also dominates the source of each such edge.
    pub fn heads_natural_loop(&self, block: BlockId) -> bool {
        let mut latches = self
            .predecessors(block)
            .iter()
            .filter(|&&source| self.retreats(source, block));
        self.heads_cycle(block) && latches.all(|&latch| self.dominates(block, latch))
    }

    /// The blocks of the cycles through `header` that stay at or after it in the order, in that
    /// order. Of a natural loop these are all.
    pub fn cycle(&self, header: BlockId) -> Vec<BlockId> {
        let mut blocks = vec![header];
        let mut inside = FxHashSet::default();
        let mut done = 0;
        while let Some(&block) = blocks.get(done) {
            let sources = self
                .predecessors(block)
                .iter()
                .filter(|&&source| self.rank(source) > self.rank(header));
            blocks.extend(sources.filter(|&&source| inside.insert(source)));
            done += 1;
        }
        blocks.sort_unstable_by_key(|&block| self.rank(block));
        blocks
    }

    /// Whether a [`cycle`](Self::cycle) has no other inside it.
    pub fn is_innermost(&self, cycle: &[BlockId]) -> bool {
        !cycle[1..].iter().any(|&block| self.heads_cycle(block))
    }

    /// The only block outside its cycles that leads to `header`, if that leads nowhere else.
    pub fn preheader(&self, function: &Function, header: BlockId) -> Option<BlockId> {
        let mut entries = self
            .predecessors(header)
            .iter()
            .filter(|&&source| !self.retreats(source, header));
        let (&only, None) = (entries.next()?, entries.next()) else {
            return None;
        };
        (function[only].terminator.edges.len() == 1
            && function[only].label == function[header].label)
            .then_some(only)
    }
}

fn reverse_postorder(function: &Function) -> Vec<BlockId> {
    let mut seen = vec![false; function.blocks.len()];
    let mut order = Vec::with_capacity(seen.len());
    let mut path = vec![(BlockId::ENTRY, function.entry().terminator.successors())];
    seen[0] = true;
    while let Some((block, successors)) = path.last_mut() {
        match successors.next_back() {
            Some(next) if seen[next.index()] => {}
            Some(next) => {
                seen[next.index()] = true;
                path.push((next, function[next].terminator.successors()));
            }
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
