//! Puts a region's blocks in a row of nested loops, as WebAssembly needs.
//!
//! Each loop is a strongly connected part of what is left of the loop around it, once the edges to that one's
//! header are cut. So every edge goes forward, or back to the header of a loop around it. One that goes forward
//! into the middle of a loop enters that *from the side*, through a switch at the loop's start.

use esojit_ir::ssa::{BlockId, Flow, Function};

/// A loop, or all of the function.
pub struct Nest {
    /// The places of its first block, and after its last.
    pub start: usize,
    pub end: usize,
    pub parent: Option<usize>,
    /// Where each block or loop starts that lies directly within it.
    pub parts: Vec<usize>,
}

pub struct Structure {
    /// The blocks, by their places.
    pub order: Vec<BlockId>,
    places: Vec<usize>,
    /// The function comes first, and each loop before those within it.
    pub nests: Vec<Nest>,
    /// The innermost one around each place.
    pub nest_at: Vec<usize>,
}

enum Task {
    /// Lays out a strongly connected part, which is in reverse postorder.
    Part(Vec<BlockId>),
    Close,
}

/// The strongly connected parts of `blocks`, which are in reverse postorder, as Kosaraju finds them. Edges to the
/// first block do not count. `is_free` is false for all before and after.
fn parts(blocks: &[BlockId], flow: &Flow, is_free: &mut [bool]) -> Vec<Vec<BlockId>> {
    blocks[1..].iter().for_each(|it| is_free[it.index()] = true);
    let mut parts = Vec::new();
    for &first in &blocks[1..] {
        if !std::mem::take(&mut is_free[first.index()]) {
            continue;
        }
        let (mut part, mut done) = (vec![first], 0);
        while let Some(&block) = part.get(done) {
            part.extend(
                flow.predecessors(block)
                    .iter()
                    .filter(|it| std::mem::take(&mut is_free[it.index()])),
            );
            done += 1;
        }
        part.sort_unstable_by_key(|&it| flow.rank(it));
        parts.push(part);
    }
    parts
}

impl Structure {
    pub fn new(function: &Function, flow: &Flow) -> Self {
        // A way into the region lies just before the block that it leads to. Then no value has to pass through
        // the switches of the loops around that, where it would take up a register in every round.
        let mut ways_in = vec![Vec::new(); function.blocks.len()];
        let is_apart = |&block: &BlockId| {
            flow.predecessors(block) == [BlockId::ENTRY]
                && function[block].terminator.edges.len() == 1
        };
        let mut rest = Vec::new();
        for &block in &flow.order {
            match function[block]
                .terminator
                .successors()
                .next()
                .filter(|_| is_apart(&block))
            {
                Some(next) => ways_in[next.index()].push(block),
                None => rest.push(block),
            }
        }

        let mut this = Self {
            order: Vec::new(),
            places: vec![0; function.blocks.len()],
            nests: Vec::new(),
            nest_at: Vec::new(),
        };
        let (mut tasks, mut open) = (vec![Task::Part(rest)], None::<usize>);
        let mut is_free = vec![false; function.blocks.len()];
        while let Some(task) = tasks.pop() {
            let Task::Part(blocks) = task else {
                let closed = &mut this.nests[open.expect("each nest is closed once")];
                (closed.end, open) = (this.order.len(), closed.parent);
                continue;
            };
            let first = blocks[0];
            ways_in[first.index()]
                .iter()
                .for_each(|&block| this.add(block, open));
            if open.is_none() || blocks.len() > 1 || flow.predecessors(first).contains(&first) {
                let start = this.order.len();
                open.iter()
                    .for_each(|&outer| this.nests[outer].parts.push(start));
                this.nests.push(Nest {
                    start,
                    end: start,
                    parent: open,
                    parts: Vec::new(),
                });
                open = Some(this.nests.len() - 1);
                tasks.push(Task::Close);
                tasks.extend(
                    parts(&blocks, flow, &mut is_free)
                        .into_iter()
                        .rev()
                        .map(Task::Part),
                );
            }
            this.add(first, open);
        }
        this
    }

    fn add(&mut self, block: BlockId, nest: Option<usize>) {
        let (place, nest) = (
            self.order.len(),
            nest.expect("nothing comes before the entry"),
        );
        self.places[block.index()] = place;
        self.nests[nest].parts.push(place);
        self.nest_at.push(nest);
        self.order.push(block);
    }

    pub fn place(&self, block: BlockId) -> usize {
        self.places[block.index()]
    }

    /// The loops around the place `inner` that are not around `other`, the innermost first.
    pub fn loops_apart(&self, inner: usize, other: usize) -> impl Iterator<Item = &Nest> {
        let outward = std::iter::successors(Some(&self.nests[self.nest_at[inner]]), |it| {
            Some(&self.nests[it.parent?])
        });
        outward.take_while(move |it| !(it.start..it.end).contains(&other))
    }

    /// The place that an edge must first go to: its target, or the start of the outermost loop that it enters.
    pub fn landing(&self, from: usize, to: usize) -> usize {
        self.loops_apart(to, from).last().map_or(to, |it| it.start)
    }
}
