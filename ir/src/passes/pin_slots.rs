//! Checks a variable's one allowed value on the ways into a region, and not again in each block.
//!
//! ```text
//! b1: jump b2                            b1: v9 = load var[7]; within v9, 0, 0, seat; jump b2
//! b2: v0 = load var[7]             →     b2: ...
//!     within v0, 0, 0, seat; ...
//! ```
//!
//! A guard goes where every path to it has guarded or stored that constant. A way in has the label
//! of the block that it leads to, and runs just before it, so its new guard fails only where that
//! block's would have. The pass runs before any value crosses a block.

use crate::ssa::{Address, BlockId, Flow, Function, Inst, Reason, Space, Value};

/// What a variable holds at some point.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Held {
    Unreached,
    Just(i64),
    Any,
}

/// The variable and its value, if `inst` is such a guard.
fn as_pin(function: &Function, inst: Inst) -> Option<(Address, i64)> {
    let Inst::Within {
        value,
        min,
        max,
        reason: Reason::Seat,
    } = inst
    else {
        return None;
    };
    match function[value] {
        Inst::Load(address) if address.space == Space::Var && min == max => Some((address, min)),
        _ => None,
    }
}

/// Runs the pass.
pub fn run(function: &mut Function) {
    let mut slots: Vec<_> = function
        .insts
        .iter()
        .filter_map(|&inst| Some(as_pin(function, inst)?.0))
        .collect();
    slots.sort_unstable_by_key(|slot| slot.offset);
    slots.dedup();
    if slots.is_empty() {
        return;
    }
    let flow = Flow::new(function);
    let ways_in = flow
        .order
        .iter()
        .filter(|&&block| flow.predecessors(block) == [BlockId::ENTRY]);
    ways_in.for_each(|&block| copy_pins(function, block));
    slots
        .into_iter()
        .for_each(|slot| drop_pins(function, &flow, slot));
}

fn copy_pins(function: &mut Function, way_in: BlockId) {
    /// A way in may lead to a loop's preheader, and that to its header.
    const LEAD_INS: usize = 2;
    let mut block = way_in;
    for _ in 0..LEAD_INS {
        match function[block].terminator.edges[..] {
            [ref edge]
                if function[block].body.is_empty()
                    && let Some(next) = edge.block() =>
            {
                block = next;
            }
            _ => break,
        }
    }
    if block == way_in || function[block].label != function[way_in].label {
        return;
    }
    let pins: Vec<_> = function
        .body(block)
        .filter_map(|(_, inst)| Some((as_pin(function, inst)?.0, inst)))
        .collect();
    for (slot, guard) in pins {
        let load = function.define(Inst::Load(slot));
        let guard = function.define(guard.map(|_| load));
        function[way_in].body.extend([load, guard]);
    }
}

fn drop_pins(function: &mut Function, flow: &Flow, slot: Address) {
    let pinned = |function: &Function, value: Value| {
        as_pin(function, function[value])
            .filter(|pin| pin.0 == slot)
            .map(|pin| pin.1)
    };
    let effect = |block| {
        function
            .body(block)
            .rev()
            .find_map(|(value, inst)| match inst {
                Inst::Store(address, stored) if address == slot => {
                    Some(function.constant(stored).map_or(Held::Any, Held::Just))
                }
                _ => pinned(function, value).map(Held::Just),
            })
    };
    let mut at_start = vec![Held::Unreached; function.blocks.len()];
    at_start[0] = Held::Any;
    let mut pending = flow.order.clone();
    while let Some(block) = pending.pop() {
        let at_end = effect(block).unwrap_or(at_start[block.index()]);
        for next in function[block].terminator.successors() {
            let met = match at_start[next.index()] {
                Held::Unreached => at_end,
                held if at_end == held || at_end == Held::Unreached => held,
                _ => Held::Any,
            };
            if std::mem::replace(&mut at_start[next.index()], met) != met {
                pending.push(next);
            }
        }
    }
    for &block in &flow.order {
        let mut body = std::mem::take(&mut function[block].body);
        body.retain(|&value| {
            pinned(function, value).map(Held::Just) != Some(at_start[block.index()])
        });
        function[block].body = body;
    }
}
