//! Moves a load or an offset that only the stores need down to its first user, so that it holds a
//! register for less long.
//!
//! ```text
//! v1 = load stack0[v0]              v1 = load stack0[v0]
//! v2 = load stack0[v0 - 1]    →     store stack1[v9], v1
//! store stack1[v9], v1              v2 = load stack0[v0 - 1]
//! store stack1[v9 + 1], v2          store stack1[v9 + 1], v2
//! ```
//!
//! A load stops before any store that may overlap it. Blocks are no longer transactions after
//! this, so it is the last pass.

use crate::ssa::{Alias, BinOp, Function, Inst, Value};

/// Runs the pass.
pub fn run(function: &mut Function) {
    // The place in its block of each value's first user. One that has none there goes last.
    let mut first_use = vec![usize::MAX; function.insts.len()];
    for id in function.block_ids() {
        let body = std::mem::take(&mut function[id].body);
        let first_write = body
            .iter()
            .position(|&value| function[value].writes())
            .unwrap_or(body.len());
        body.iter()
            .for_each(|value| first_use[value.index()] = body.len());
        let mut placed: Vec<(usize, usize, Value)> = Vec::with_capacity(body.len());
        for (at, &value) in body.iter().enumerate().rev() {
            let inst = function[value];
            let wanted = first_use[value.index()];
            let goal = match inst {
                _ if wanted < first_write || at >= first_write => at,
                Inst::Binary(BinOp::Add, _, offset) if function.constant(offset).is_some() => {
                    wanted
                }
                // What the terminator tests is better known early.
                Inst::Load(address) if inst.reads() && wanted < body.len() => {
                    let overlaps = |&at: &usize| match function[body[at]] {
                        Inst::Store(written, _) => {
                            function.alias(written, address) != Alias::Distinct
                        }
                        other => other.writes(),
                    };
                    (first_write..wanted).find(overlaps).unwrap_or(wanted)
                }
                _ => at,
            };
            inst.operands(|operand| {
                first_use[operand.index()] = first_use[operand.index()].min(goal);
            });
            placed.push((goal, at, value));
        }
        placed.sort_unstable();
        function[id].body = placed.into_iter().map(|it| it.2).collect();
    }
}
