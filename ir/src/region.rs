//! Regions: hot fragments joined into one function for the native tiers.

use std::borrow::Borrow;

use rustc_hash::FxHashMap;

use crate::code::Label;
use crate::layout;
use crate::ssa::{
    Address, BasicBlock, BlockId, Edge, Flow, Function, Inst, Space, Target, Terminator, Test,
    Value, verified,
};

/// A function with several ways in.
#[derive(Debug)]
pub struct Region {
    /// Its code, which starts with a switch on [`layout::ENTRY`] if it has more than one entry.
    pub function: Function,
    /// Where it can be entered, by the number in that slot.
    pub entries: Vec<Label>,
}

impl Region {
    /// Gives a [joined](join) function its polls and its ways in.
    ///
    /// It can be entered at the root, at the first fragment, and at the head of each cycle. So code
    /// that leaves it, for a poll or a cold path, is soon back, and no loop is compiled twice for
    /// that.
    pub(crate) fn new(mut function: Function) -> Self {
        let mut entries: Vec<_> = function.entry().terminator.successors().collect();
        let flow = Flow::new(&function);
        for &header in flow.order.iter().filter(|&&block| flow.heads_cycle(block)) {
            // One round runs the header, and seldom much of a large cycle.
            let cycle: usize = flow
                .cycle(header)
                .iter()
                .map(|&block| function[block].body.len())
                .sum();
            let cost = function[header].body.len() + cycle.isqrt() + 1;
            let poll = function.define(Inst::Poll(cost as u32));
            function[header].body.insert(0, poll);
            let preheader = add_lead_in(&mut function, header);
            for &source in flow
                .predecessors(header)
                .iter()
                .filter(|&&source| !flow.retreats(source, header))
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
                let edges = entries
                    .iter()
                    .map(|&entry| Edge::to(Target::Block(add_lead_in(&mut function, entry))));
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
}

/// Gives a loop of one basic block a header of its own, where an outer loop starts with it. Otherwise
/// the two would be taken for one, which is not innermost.
pub(crate) fn separate_loops(function: &mut Function) {
    let flow = Flow::new(function);
    for &block in &flow.order {
        let sources = flow.predecessors(block);
        let is_outer = |&source: &BlockId| source != block && flow.retreats(source, block);
        if !(sources.contains(&block) && sources.iter().any(is_outer)) {
            continue;
        }
        let outer = add_lead_in(function, block);
        for &source in sources.iter().filter(|&&source| source != block) {
            let edges = function[source].terminator.edges.iter_mut();
            edges
                .filter(|edge| edge.block() == Some(block))
                .for_each(|edge| edge.target = Target::Block(outer));
        }
    }
}

/// An empty block that goes to `block`, under the same label.
fn add_lead_in(function: &mut Function, block: BlockId) -> BlockId {
    function.add_block(BasicBlock::new(
        function[block].label,
        Vec::new(),
        Terminator::jump(Target::Block(block)),
    ))
}

/// `fragments` as one function, in which fragment n is basic block n + 1.
///
/// The entry's edges are only there to order the blocks: a search takes the last edge first.
pub(crate) fn join(fragments: &[impl Borrow<Function>], root: Label) -> Function {
    let labels = fragments
        .iter()
        .map(|fragment| fragment.borrow().entry().label);
    let ids: FxHashMap<_, _> = labels.zip((1..).map(BlockId)).collect();
    let mut edges: Vec<_> = [ids[&root], BlockId(1)]
        .map(|block| Edge::to(Target::Block(block)))
        .into();
    edges.dedup();
    let mut function = Function::default();
    function.add_block(BasicBlock::new(
        root,
        Vec::new(),
        Terminator {
            test: Test::Always,
            edges,
        },
    ));
    for fragment in fragments.iter().map(Borrow::borrow) {
        let first = function.insts.len() as u32;
        let shift = |value: Value| Value(first + value.0);
        function
            .insts
            .extend(fragment.insts.iter().map(|inst| inst.map(shift)));
        let mut block = fragment.entry().clone();
        block
            .body
            .iter_mut()
            .for_each(|value| *value = shift(*value));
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
