//! Moves the stores of an element that an inner loop carries in a value to the loop's exits.
//!
//! ```text
//! b1(v1):                          b1(v1):
//!   poll 4                           owe var[0], v1
//!   v2 = add v1, 1           →       poll 4
//!   store var[0], v2                 v2 = add v1, 1
//!   branch v2, b1(v2), @9            branch v2, b1(v2), b2
//!                                  b2: store var[0], v2; jump @9
//! ```
//!
//! Nothing in the loop reads the element from memory, and every way out stores it: an edge by a
//! block of its own, and a failing check by what its block owes. The [`Mirrors`] give the
//! element's value at each basic block.

use super::mirrors::{Mirror, Mirrors, find};
use crate::ssa::{
    Address, Alias, BasicBlock, BlockId, Edge, Function, Inst, Target, Terminator, Test,
};

/// Runs the pass, and returns how many elements' stores it moved.
pub fn run(function: &mut Function, mirrors: &Mirrors) -> usize {
    mirrors
        .loop_headers()
        .map(|header| sink_from_loop(function, header, mirrors))
        .sum()
}

fn sink_from_loop(function: &mut Function, header: BlockId, mirrors: &Mirrors) -> usize {
    let flow = &mirrors.flow;
    let cycle = flow.cycle(header);
    let insts = || {
        cycle
            .iter()
            .flat_map(|&block| function.body(block).map(|(_, inst)| inst))
    };
    // A loop that works in bulk seldom goes round twice.
    if !flow.heads_natural_loop(header) || !flow.is_innermost(&cycle) || insts().any(Inst::is_bulk)
    {
        return 0;
    }
    let can_sink = |&address: &Address| {
        let is_mirrored = |block: &BlockId| {
            [&mirrors.at_start, &mirrors.at_end]
                .iter()
                .all(|all| find(&all[block.index()], address).is_some())
        };
        let may_read = |inst| matches!(inst, Inst::Load(other) if function.alias(other, address) != Alias::Distinct);
        insts().any(|inst| matches!(inst, Inst::Store(stored, _) if stored == address))
            && cycle.iter().all(is_mirrored)
            && !insts().any(may_read)
    };
    let sunk: Vec<_> = mirrors.at_start[header.index()]
        .iter()
        .map(|entry| entry.0)
        .filter(can_sink)
        .collect();
    if sunk.is_empty() {
        return 0;
    }
    let of_sunk = |mirror: &Mirror| {
        mirror
            .iter()
            .copied()
            .filter(|entry| sunk.contains(&entry.0))
            .collect::<Vec<_>>()
    };
    for &block in &cycle {
        let mut body = std::mem::take(&mut function[block].body);
        body.retain(
            |&value| !matches!(function[value], Inst::Store(address, _) if sunk.contains(&address)),
        );
        if body.iter().any(|&value| function[value].may_exit()) {
            let owed = of_sunk(&mirrors.at_start[block.index()]);
            body.splice(
                ..0,
                owed.into_iter()
                    .map(|(address, value)| function.define(Inst::Owe(address, value))),
            );
        }
        function[block].body = body;
        for edge in 0..function[block].terminator.edges.len() {
            if !function[block].terminator.edges[edge]
                .block()
                .is_some_and(|target| cycle.contains(&target))
            {
                store_on_edge(
                    function,
                    block,
                    edge,
                    of_sunk(&mirrors.at_end[block.index()]),
                );
            }
        }
    }
    sunk.len()
}

fn store_on_edge(function: &mut Function, source: BlockId, edge: usize, stores: Mirror) {
    let body = stores
        .into_iter()
        .map(|(address, value)| function.define(Inst::Store(address, value)))
        .collect();
    let landing = Edge::to(Target::Block(BlockId(function.blocks.len() as u32)));
    let onward = std::mem::replace(&mut function[source].terminator.edges[edge], landing);
    function.add_block(BasicBlock::new(
        function[source].label,
        body,
        Terminator {
            test: Test::Always,
            edges: vec![onward],
        },
    ));
}
