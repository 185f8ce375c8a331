//! Which values each block reads, receives and passes on.

use esojit_ir::ssa::{BlockId, Flow, Function, Value};

use super::Selection;

/// A set of a function's values.
#[derive(Clone, PartialEq, Eq)]
pub struct ValueSet(Vec<u64>);

impl ValueSet {
    pub fn new(function: &Function) -> Self {
        Self(vec![0; function.insts.len().div_ceil(64)])
    }

    pub fn contains(&self, value: Value) -> bool {
        self.0[value.index() / 64] >> (value.0 % 64) & 1 != 0
    }

    pub fn insert(&mut self, value: Value) {
        self.0[value.index() / 64] |= 1 << (value.0 % 64);
    }

    pub fn remove(&mut self, value: Value) {
        self.0[value.index() / 64] &= !(1 << (value.0 % 64));
    }

    pub fn add_all(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(ours, theirs)| *ours |= theirs);
    }

    pub fn keep_only(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(ours, theirs)| *ours &= theirs);
    }

    pub fn iter(&self) -> impl Iterator<Item = Value> {
        self.0.iter().zip((0..).step_by(64)).flat_map(|(&word, first)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| Value(first + rest.trailing_zeros()))
        })
    }
}

/// One set of each kind for each block. Its own parameters are in none but the last.
pub struct Liveness {
    /// Read here, and defined elsewhere.
    pub reads: Vec<ValueSet>,
    pub live_in: Vec<ValueSet>,
    pub live_out: Vec<ValueSet>,
}

impl Liveness {
    pub fn new(function: &Function, flow: &Flow, selection: &Selection) -> Self {
        let homes = function.homes();
        let mut reads = vec![ValueSet::new(function); function.blocks.len()];
        let mut live_out = reads.clone();
        for &block in &flow.order {
            let mut read = |value: Value| {
                if homes[value.index()] != block {
                    reads[block.index()].insert(value);
                }
            };
            for (_, inst) in function.body(block) {
                inst.operands(|operand| selection.inputs(operand, &mut read));
            }
            function[block].terminator.operands().for_each(|operand| selection.inputs(operand, &mut read));
        }
        // Each read is live back to its definition.
        let mut live_in = reads.clone();
        let mut pending: Vec<(BlockId, Value)> = Vec::new();
        for &block in &flow.order {
            pending.extend(reads[block.index()].iter().map(|value| (block, value)));
            while let Some((block, value)) = pending.pop() {
                for &source in flow.predecessors(block) {
                    live_out[source.index()].insert(value);
                    if homes[value.index()] != source && !live_in[source.index()].contains(value) {
                        live_in[source.index()].insert(value);
                        pending.push((source, value));
                    }
                }
            }
        }
        Self { reads, live_in, live_out }
    }
}
