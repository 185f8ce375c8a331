//! Which values each block reads, receives and passes on.

use esojit_ir::ssa::{BlockId, Flow, Function, Value};

use super::Selection;

/// A set of values, sorted. Few are live at once, however large the function.
#[derive(Clone, Default)]
pub struct ValueSet(Vec<Value>);

impl ValueSet {
    pub fn contains(&self, value: Value) -> bool {
        self.0.binary_search(&value).is_ok()
    }

    pub fn insert(&mut self, value: Value) {
        if let Err(at) = self.0.binary_search(&value) {
            self.0.insert(at, value);
        }
    }

    pub fn add_all(&mut self, other: &Self) {
        other.iter().for_each(|value| self.insert(value));
    }

    pub fn keep_only(&mut self, other: &Self) {
        self.0.retain(|&value| other.contains(value));
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Value> {
        self.0.iter().copied()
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
        let mut reads = vec![ValueSet::default(); function.blocks.len()];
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
            function[block]
                .terminator
                .operands()
                .for_each(|operand| selection.inputs(operand, &mut read));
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
        Self {
            reads,
            live_in,
            live_out,
        }
    }
}
