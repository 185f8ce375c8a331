//! Rebuilds a region down its dominator tree, so that what the builder learns in one block serves
//! all that it dominates: equal values are shared, implied checks go, and a branch whose outcome is
//! known becomes a jump.
//!
//! ```text
//! b0: v1 = lt v0, 10; branch v1, b1, b2
//! b1: v2 = lt v0, 20; branch v2, b3, b4     →   b1: jump b3
//! ```
//!
//! A fact is about a value, and values never change, so it holds wherever its source dominates.

use crate::build::{Builder, remove_dead_code};
use crate::ssa::{BlockId, Flow, Function, Inst, Range, Test, Value, Visit};

/// Runs the pass.
pub fn run(function: &mut Function) {
    rebuild(function, Builder::emit);
}

/// Runs the pass with `emit` in place of [`Builder::emit`].
pub(super) fn rebuild(function: &mut Function, emit: impl Fn(&mut Builder, Inst) -> Value) {
    let flow = Flow::new(function);
    let children = flow.dominator_tree();
    let mut b = Builder::with_capacity(function.insts.len());
    let renew = |inst: &Inst| match *inst {
        Inst::Const(number) => b.constant(number),
        Inst::Param => b.param(),
        _ => Value(0),
    };
    let mut renamed: Vec<_> = function.insts.iter().map(renew).collect();
    let mut visits = vec![Visit::Enter(BlockId::ENTRY)];
    while let Some(visit) = visits.pop() {
        let id = match visit {
            Visit::Enter(id) => id,
            Visit::Leave(scope) => {
                b.leave(scope);
                continue;
            }
        };
        visits.push(Visit::Leave(b.enter()));
        visits.extend(children[id.index()].iter().copied().map(Visit::Enter));
        if let &[source] = flow.predecessors(id) {
            learn_from_edge(&mut b, function, source, id);
        }
        for (value, inst) in function.body(id) {
            renamed[value.index()] = emit(&mut b, inst.map(|operand| renamed[operand.index()]));
        }
        let block = &mut function[id];
        block
            .params
            .iter_mut()
            .for_each(|param| *param = renamed[param.index()]);
        block.body = b.take_body();
        block
            .terminator
            .replace_uses(|value| renamed[value.index()]);
        let tested = block.terminator.test.value().map(|value| b.pinned(value));
        if let Some(number) = tested.and_then(|value| b.function.constant(value)) {
            block.terminator.decide(number);
        }
    }
    function.insts = b.function.insts;
    remove_dead_code::run(function);
}

/// `source` has been rebuilt, so its terminator names the builder's values.
fn learn_from_edge(b: &mut Builder, function: &Function, source: BlockId, target: BlockId) {
    let terminator = &function[source].terminator;
    let Some(taken) = terminator
        .edges
        .iter()
        .position(|edge| edge.block() == Some(target))
    else {
        return;
    };
    match &terminator.test {
        Test::Always => {}
        Test::NonZero(value) => b.learn_truth(*value, taken == 0),
        Test::Switch(value, cases) => {
            if let Some(&case) = cases.get(taken) {
                b.learn_range(*value, Range::new(case, case));
            }
        }
    }
}
