//! Repeats the block of a small loop that runs long, so that several rounds share one poll, one
//! taken branch and one step of each pointer.
//!
//! ```text
//! b1: ...; branch v1, b1, b9     →     b1: ...; branch v1, b2, b9
//!                                      b2: ...; branch v2, b1, b9
//! ```
//!
//! Each copy keeps its own checks and its own way out. The pass runs before any value crosses a
//! block.

use rustc_hash::FxHashMap;

use crate::ssa::{BinOp, BlockId, Function, Inst, Space, Target, Value};

/// The most instructions that the copies of a loop may have together.
const MAX_UNROLLED: usize = 80;
const MAX_COPIES: usize = 4;

/// Unrolls `block` if it leads to itself and is small, and returns how many copies it added.
pub fn run(function: &mut Function, block: BlockId) -> usize {
    let original = function[block].clone();
    let copies = (MAX_UNROLLED / original.body.len().max(1)).min(MAX_COPIES);
    let is_loop = original.terminator.edges.len() == 2
        && original.terminator.successors().any(|next| next == block);
    if copies < 2
        || !is_loop
        || function
            .body(block)
            .any(|(_, inst)| skips_rounds(function, inst))
    {
        return 0;
    }
    let mut last = block;
    for _ in 1..copies {
        let (mut copy, mut renamed) = (original.clone(), FxHashMap::<Value, Value>::default());
        for value in &mut copy.body {
            let inst =
                function[*value].map(|operand| renamed.get(&operand).copied().unwrap_or(operand));
            *value = *renamed.entry(*value).or_insert(function.define(inst));
        }
        copy.terminator
            .replace_uses(|operand| renamed.get(&operand).copied().unwrap_or(operand));
        let next = function.add_block(copy);
        let ways_back = function[last]
            .terminator
            .edges
            .iter_mut()
            .filter(|edge| edge.block() == Some(block));
        ways_back.for_each(|edge| edge.target = Target::Block(next));
        last = next;
    }
    copies - 1
}

/// Whether `inst` shows that its loop does many rounds at once. Such a loop seldom goes round
/// twice, and the bounds of its copies pile up beyond what the checker follows.
fn skips_rounds(function: &Function, inst: Inst) -> bool {
    match inst {
        Inst::Store(address, moved) if address.space == Space::Pointer => {
            matches!(
                function[function.split_offset(moved).0],
                Inst::Binary(BinOp::Add | BinOp::Sub, ..)
            )
        }
        _ => inst.is_bulk(),
    }
}
