//! Regions: hot fragments joined into one function for the native tiers.

use std::borrow::Borrow;

use rustc_hash::FxHashMap;

use crate::code::Label;
use crate::fragment::{Profile, verified};
use crate::layout;
use crate::passes::{
    Rewrite, Tally, divide_by_constants, hoist_invariants, number_values, promote_slots, schedule_late,
    unroll_loops,
};
use crate::ssa::{
    Address, Block, BlockId, Edge, Flow, Function, Inst, Space, Target, Terminator, Test, Value,
};

/// A loop that goes round more often than this, on average, is worth unrolling.
const LONG_LOOP: u64 = 8;

/// A function with several ways in.
#[derive(Debug)]
pub struct Region {
    /// Its code, which starts with a switch on [`layout::ENTRY`] if it has more than one entry.
    pub function: Function,
    /// Where it can be entered, by the number in that slot.
    pub entries: Vec<Label>,
}

impl Region {
    /// Joins `fragments`, which `root` reaches. They should come in the order that they first ran,
    /// so that outer loops are found before inner ones.
    ///
    /// It can be entered at the root, at the first, and at the head of each cycle. So code that
    /// leaves it, for a poll or a cold path, is soon back, and no loop is compiled twice for that.
    pub fn link(
        fragments: &[impl Borrow<Function>],
        root: Label,
        profile: &dyn Profile,
        tally: &mut Tally,
    ) -> Self {
        let mut function = join(fragments, root);
        for (fragment, block) in fragments.iter().zip((1..).map(BlockId)) {
            let Block { label, terminator, .. } = fragment.borrow().entry();
            let runs_long = terminator.as_branch().is_some_and(|(_, labels)| {
                let (taken, back) = (profile.taken(labels), usize::from(labels[1] == *label));
                taken[back] > LONG_LOOP * taken[1 - back]
            });
            tally.add(Rewrite::Unroll, (runs_long && unroll_loops::run(&mut function, block)).into());
        }
        let mut entries: Vec<_> = function.entry().terminator.successors().collect();
        let flow = Flow::new(&function);
        for &header in flow.order.iter().filter(|&&block| flow.heads_cycle(block)) {
            // One round runs the header, and seldom much of a large cycle.
            let cycle: usize = flow.cycle(header).iter().map(|&block| function[block].body.len()).sum();
            let cost = function[header].body.len() + cycle.isqrt() + 1;
            let poll = function.define(Inst::Poll(cost as u32));
            function[header].body.insert(0, poll);
            let preheader = add_lead_in(&mut function, header);
            for &source in flow.predecessors(header).iter().filter(|&&source| !flow.retreats(source, header))
            {
                let edges = function[source].terminator.edges.iter_mut();
                edges
                    .filter(|edge| edge.block() == Some(header))
                    .for_each(|edge| edge.target = Target::Block(preheader));
            }
            match entries.iter_mut().find(|entry| **entry == header) {
                Some(entry) => *entry = preheader,
                None => entries.insert(0, preheader),
            }
        }
        function[BlockId::ENTRY].terminator = match entries[..] {
            [only] => Terminator::jump(Target::Block(only)),
            _ => {
                let chosen = function.define(Inst::Load(Address::slot(Space::Var, layout::ENTRY)));
                function[BlockId::ENTRY].body.push(chosen);
                let edges =
                    entries.iter().map(|&entry| Edge::to(Target::Block(add_lead_in(&mut function, entry))));
                Terminator {
                    edges: edges.collect(),
                    test: Test::Switch(chosen, (0..entries.len() as i64 - 1).collect()),
                }
            }
        };
        Self {
            entries: entries.iter().map(|&entry| function[entry].label).collect(),
            function: verified(function),
        }
    }

    /// Runs the region passes, unless `gives_up` says so between two of them.
    pub fn optimised(self, tally: &mut Tally, gives_up: &dyn Fn() -> bool) -> Option<Self> {
        let mut function = self.function;
        // The first round turns pointers into values, so that the second can tell which cells are the same.
        // Without a loop that is not worth its time.
        let has_loop = function.insts.iter().any(|inst| matches!(inst, Inst::Poll(_)));
        let after_pass = |function| (!gives_up()).then(|| verified(function));
        for simplify in [number_values::run, divide_by_constants::run].into_iter().skip((!has_loop).into()) {
            promote_slots::run(&mut function, tally);
            function = after_pass(function)?;
            simplify(&mut function);
            tally.add(Rewrite::Hoist, hoist_invariants::run(&mut function));
            function = after_pass(function)?;
        }
        schedule_late::run(&mut function);
        Some(Self { function: after_pass(function)?, ..self })
    }
}

/// An empty block that goes to `block`, under the same label.
fn add_lead_in(function: &mut Function, block: BlockId) -> BlockId {
    function.add_block(Block::new(function[block].label, Vec::new(), Terminator::jump(Target::Block(block))))
}

/// The entry's edges are only there to order the blocks: a search takes the last edge first.
fn join(fragments: &[impl Borrow<Function>], root: Label) -> Function {
    let labels = fragments.iter().map(|fragment| fragment.borrow().entry().label);
    let ids: FxHashMap<_, _> = labels.zip((1..).map(BlockId)).collect();
    let mut edges: Vec<_> = [ids[&root], BlockId(1)].map(|block| Edge::to(Target::Block(block))).into();
    edges.dedup();
    let mut function = Function::default();
    function.add_block(Block::new(root, Vec::new(), Terminator { test: Test::Always, edges }));
    for fragment in fragments.iter().map(Borrow::borrow) {
        let first = function.insts.len() as u32;
        let shift = |value: Value| Value(first + value.0);
        function.insts.extend(fragment.insts.iter().map(|inst| inst.map(shift)));
        let mut block = fragment.entry().clone();
        block.body.iter_mut().for_each(|value| *value = shift(*value));
        block.terminator.replace_uses(shift);
        for edge in &mut block.terminator.edges {
            if let Some(&inside) = edge.label().and_then(|label| ids.get(&label)) {
                edge.target = Target::Block(inside);
            }
        }
        function.add_block(block);
    }
    function
}
