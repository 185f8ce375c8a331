//! Removes what nothing needs: unused values and parameters, unreached blocks, and parameters that
//! only ever receive one value.
//!
//! ```text
//! b1(v1, v2):                    b1(v1):
//!   v3 = add v1, v2          →     v3 = add v1, v0
//!   v4 = mul v3, v3                jump b1(v3)
//!   jump b1(v3, v2)
//! ```
//!
//! An instruction with a result has no other effect that matters, so only uses keep it. In a region an overflow
//! check stays all the same: a later block may have taken the value for a word, as a parameter or from memory.

use crate::ssa::{BlockId, Flow, Function, Target, Value};

/// Runs the pass, and renumbers what is left: blocks in reverse postorder, values densely.
pub fn run(function: &mut Function) {
    if function.blocks.len() == 1 {
        return renumber(function, &find_live_in_line(function));
    }
    order_blocks(function);
    forward_constant_params(function);
    let live = find_live(function);
    remove_dead_args(function, &live);
    renumber(function, &live);
}

/// One block has no parameters, so one pass backward is enough. Fragments are made by the thousand.
fn find_live_in_line(function: &Function) -> Vec<bool> {
    let mut live = vec![false; function.insts.len()];
    function
        .entry()
        .terminator
        .operands()
        .for_each(|value| live[value.index()] = true);
    for (value, inst) in function.body(BlockId::ENTRY).rev() {
        live[value.index()] |= !inst.has_result();
        if live[value.index()] {
            inst.operands(|operand| live[operand.index()] = true);
        }
    }
    live
}

fn order_blocks(function: &mut Function) {
    let flow = Flow::new(function);
    let mut old: Vec<_> = std::mem::take(&mut function.blocks)
        .into_iter()
        .map(Some)
        .collect();
    function.blocks = flow
        .order
        .iter()
        .filter_map(|block| old[block.index()].take())
        .collect();
    for edge in function
        .blocks
        .iter_mut()
        .flat_map(|block| &mut block.terminator.edges)
    {
        if let Target::Block(block) = &mut edge.target {
            *block = BlockId(flow.rank(*block));
        }
    }
}

/// Each parameter with each argument that it receives, sorted.
fn bindings(function: &Function) -> Vec<(Value, Value)> {
    let mut pairs = Vec::new();
    for edge in function
        .blocks
        .iter()
        .flat_map(|block| &block.terminator.edges)
    {
        if let Some(target) = edge.block() {
            pairs.extend(
                function[target]
                    .params
                    .iter()
                    .copied()
                    .zip(edge.args.iter().copied()),
            );
        }
    }
    pairs.sort_unstable();
    pairs
}

fn forward_constant_params(function: &mut Function) {
    let pairs = bindings(function);
    let mut same_as: Vec<_> = (0..function.insts.len() as u32).map(Value).collect();
    let resolve = |same_as: &[Value], mut value: Value| {
        while same_as[value.index()] != value {
            value = same_as[value.index()];
        }
        value
    };
    let mut changed = true;
    let mut any = false;
    while changed {
        changed = false;
        for group in pairs.chunk_by(|a, b| a.0 == b.0) {
            let param = group[0].0;
            let mut args = group
                .iter()
                .map(|&(_, arg)| resolve(&same_as, arg))
                .filter(|&arg| arg != param);
            if same_as[param.index()] == param
                && let Some(only) = args.next()
                && args.all(|arg| arg == only)
            {
                same_as[param.index()] = only;
                changed = true;
                any = true;
            }
        }
    }
    if any {
        function.replace_uses(|value| resolve(&same_as, value));
    }
}

fn find_live(function: &Function) -> Vec<bool> {
    let pairs = bindings(function);
    let mut live = vec![false; function.insts.len()];
    let mut pending = Vec::with_capacity(function.insts.len());
    for block in &function.blocks {
        pending.extend(
            block
                .body
                .iter()
                .filter(|&&value| !function[value].has_result() || function[value].may_exit()),
        );
        pending.extend(block.terminator.test.value());
    }
    while let Some(value) = pending.pop() {
        if !live[value.index()] {
            live[value.index()] = true;
            function[value].operands(|operand| pending.push(operand));
            let received = pairs[pairs.partition_point(|pair| pair.0 < value)..].iter();
            pending.extend(
                received
                    .take_while(|pair| pair.0 == value)
                    .map(|pair| pair.1),
            );
        }
    }
    live
}

fn remove_dead_args(function: &mut Function, live: &[bool]) {
    let params: Vec<_> = function
        .blocks
        .iter()
        .map(|block| block.params.clone())
        .collect();
    for edge in function
        .blocks
        .iter_mut()
        .flat_map(|block| &mut block.terminator.edges)
    {
        if let Some(target) = edge.block() {
            let mut params = params[target.index()].iter();
            edge.args
                .retain(|_| params.next().is_some_and(|param| live[param.index()]));
        }
    }
}

fn renumber(function: &mut Function, live: &[bool]) {
    let mut renamed = vec![Value(0); live.len()];
    let mut kept = Vec::with_capacity(live.iter().filter(|&&it| it).count());
    for (index, &inst) in function
        .insts
        .iter()
        .enumerate()
        .filter(|&(index, _)| live[index])
    {
        renamed[index] = Value(kept.len() as u32);
        kept.push(inst);
    }
    function.insts = kept;
    for values in function
        .blocks
        .iter_mut()
        .flat_map(|block| [&mut block.params, &mut block.body])
    {
        values.retain_mut(|value| {
            let keep = live[value.index()];
            *value = renamed[value.index()];
            keep
        });
    }
    function.replace_uses(|value| renamed[value.index()]);
}
