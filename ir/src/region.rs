//! Regions: hot fragments joined into one function for the native tiers.

use rustc_hash::FxHashMap;

use crate::fragment::verified;
use crate::passes::{Rewrite, Tally, divide_by_constants, hoist_invariants, number_values, promote_slots};
use crate::ssa::{Block, BlockId, Flow, Function, Inst, Target, Terminator, Value};

/// Joins `fragments`, entered at the first, and optimises the whole.
pub fn build(fragments: &[Function], tally: &mut Tally) -> Function {
    let mut region = verified(link(fragments));
    // The first round turns pointers into values, so that the second can tell which cells are the same.
    for last in [false, true] {
        tally.add(Rewrite::Promote, promote_slots::run(&mut region));
        region = verified(region);
        if last {
            divide_by_constants::run(&mut region)
        } else {
            number_values::run(&mut region)
        }
        tally.add(Rewrite::Hoist, hoist_invariants::run(&mut region));
        region = verified(region);
    }
    region
}

/// Joins `fragments` as they are. Each cycle gets a poll, and a block of its own to be entered by.
pub fn link(fragments: &[Function]) -> Function {
    let ids: FxHashMap<_, _> =
        fragments.iter().zip(1..).map(|(it, id)| (it.entry().label, BlockId(id))).collect();
    let mut region = Function::default();
    region.add_block(Block::new(
        fragments[0].entry().label,
        Vec::new(),
        Terminator::jump(Target::Block(BlockId(1))),
    ));
    for fragment in fragments {
        let first = region.insts.len() as u32;
        let shift = |value: Value| Value(first + value.0);
        region.insts.extend(fragment.insts.iter().map(|inst| inst.map(shift)));
        let mut block = fragment.entry().clone();
        block.body.iter_mut().for_each(|value| *value = shift(*value));
        block.terminator.replace_uses(shift);
        for edge in &mut block.terminator.edges {
            if let Some(&inside) = edge.label().and_then(|label| ids.get(&label)) {
                edge.target = Target::Block(inside);
            }
        }
        region.add_block(block);
    }
    let flow = Flow::new(&region);
    for &header in flow.order.iter().filter(|&&block| flow.heads_cycle(block)) {
        // A round costs at most about the whole cycle, but a large one is seldom run whole.
        let cycle: usize = flow.cycle(header).iter().map(|&block| region[block].body.len()).sum();
        let cost = region[header].body.len().midpoint(cycle) + 1;
        let poll = region.define(Inst::Poll(cost as u32));
        region[header].body.insert(0, poll);
        let preheader = region.add_block(Block::new(
            region[header].label,
            Vec::new(),
            Terminator::jump(Target::Block(header)),
        ));
        for &source in flow.predecessors(header).iter().filter(|&&source| !flow.retreats(source, header)) {
            for edge in region[source].terminator.edges.iter_mut().filter(|edge| edge.block() == Some(header))
            {
                edge.target = Target::Block(preheader);
            }
        }
    }
    region
}
