//! Moves what a loop's header computes or checks the same way each time to the block before it.
//!
//! ```text
//! b0: jump b1(v0)                   b0: gap 0, v0, 2, bounds; v3 = mul v1, v1; jump b1(v0)
//! b1(v2):                           b1(v2):
//!   gap 0, v2, 2, bounds        →     v4 = add v2, v3
//!   v3 = mul v1, v1                   ...
//!   v4 = add v2, v3 ...
//! ```
//!
//! The header runs whenever that block does, in the same state and under the same label, so no
//! check is made that would not have been. A bound that a pointer only moves away from is checked
//! once as well.

use crate::ssa::{BlockId, Flow, Function, Inst, Value};

/// Runs the pass, and returns how many instructions it moved.
pub fn run(function: &mut Function) -> usize {
    let flow = Flow::new(function);
    let mut homes = function.homes();
    let mut moved = 0;
    for &header in &flow.order {
        let Some(preheader) = flow
            .preheader(function, header)
            .filter(|_| flow.heads_natural_loop(header))
        else {
            continue;
        };
        if function.body(preheader).any(|(_, inst)| inst.writes()) {
            continue;
        }
        for value in std::mem::take(&mut function[header].body) {
            let is_invariant = |operand: Value| homes[operand.index()] != header;
            let inst = at_its_worst(function, &flow, header, preheader, function[value]);
            let movable = (inst.has_result() && !inst.reads()) || inst.is_guard();
            if movable && inst.all_operands(is_invariant) {
                function[value] = inst;
                homes[value.index()] = preheader;
                moved += 1;
            }
            function[homes[value.index()]].body.push(value);
        }
    }
    moved
}

/// `inst`, with the first value of a pointer if it is a gap that only widens from there.
fn at_its_worst(
    function: &Function,
    flow: &Flow,
    header: BlockId,
    preheader: BlockId,
    inst: Inst,
) -> Inst {
    let Inst::Gap {
        low,
        high,
        gap,
        reason,
    } = inst
    else {
        return inst;
    };
    let first_if_moving = |pointer: Value, direction: i64| {
        let at = function[header]
            .params
            .iter()
            .position(|&param| param == pointer)?;
        let latches = flow
            .predecessors(header)
            .iter()
            .filter(|&&source| source != preheader);
        let mut edges = latches.flat_map(|&latch| &function[latch].terminator.edges);
        let monotone = edges.all(|edge| {
            edge.block() != Some(header) || {
                let (base, step) = function.split_offset(edge.args[at]);
                base == pointer && step.signum() != -direction
            }
        });
        monotone.then(|| function[preheader].terminator.edges[0].args[at])
    };
    let low = first_if_moving(low, -1).unwrap_or(low);
    let high = first_if_moving(high, 1).unwrap_or(high);
    Inst::Gap {
        low,
        high,
        gap,
        reason,
    }
}
