//! Which values equal which elements of memory: what [`promote_slots`](super::promote_slots) finds
//! and [`sink_stores`](super::sink_stores) uses.

use crate::ssa::{Address, BlockId, Flow, Function, Value};

/// Elements, each with the value that equals it.
pub(super) type Mirror = Vec<(Address, Value)>;

pub(super) fn find(mirror: &Mirror, address: Address) -> Option<Value> {
    mirror
        .iter()
        .find(|entry| entry.0 == address)
        .map(|entry| entry.1)
}

/// The mirrors of a function whose mirrored loads have left their basic blocks, but are still named
/// as operands. Addresses here name them too, so that they compare equal with the function's.
#[must_use = "the function is malformed until its loads are replaced"]
pub struct Mirrors {
    pub(super) flow: Flow,
    /// Those at the start and at the end of each basic block.
    pub(super) at_start: Vec<Mirror>,
    pub(super) at_end: Vec<Mirror>,
    /// What replaces each load.
    pub(super) same_as: Vec<Value>,
}

impl Mirrors {
    pub(super) fn loop_headers(&self) -> impl Iterator<Item = BlockId> {
        self.flow
            .order
            .iter()
            .copied()
            .filter(|&block| self.flow.heads_cycle(block))
    }

    /// How many elements are carried round loops.
    pub fn carried(&self) -> usize {
        self.loop_headers()
            .map(|header| self.at_start[header.index()].len())
            .sum()
    }

    /// Makes each use of a mirrored load a use of its value.
    pub fn replace_loads(self, function: &mut Function) {
        function.replace_uses(|value| self.same_as.get(value.index()).copied().unwrap_or(value));
    }
}
