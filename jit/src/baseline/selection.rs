//! Chooses the values that get no code of their own, because their users absorb them.

use esojit_ir::ssa::{Address, BinOp, Cond, Function, Inst, Space, Test, Value};

/// A comparison that is only tested is made again by each tester. Under it, or under a tester, a
/// narrowing or a mask becomes part of that one instruction. A bound is read where it lies.
pub struct Selection<'a> {
    function: &'a Function,
    folded: Vec<bool>,
}

impl<'a> Selection<'a> {
    pub fn new(function: &'a Function) -> Self {
        let uses = function.use_counts();
        let homes = function.homes();
        // How many of each value's uses, in its own block, could absorb it.
        let mut absorbing = vec![0; uses.len()];
        let small = |value| {
            function
                .constant(value)
                .is_some_and(|number| i32::try_from(number).is_ok())
        };
        let is_mask =
            |value| matches!(function[value], Inst::Binary(BinOp::And, _, mask) if small(mask));
        let is_testable =
            |value: &Value| matches!(function[*value], Inst::Compare(..)) || is_mask(*value);
        for block in function.block_ids() {
            let in_body = function.body(block).filter_map(|(_, inst)| match inst {
                Inst::Select(test, ..) | Inst::Guard(test, _) => Some(test).filter(is_testable),
                Inst::Compare(Cond::Eq | Cond::Ne, a, b)
                    if is_mask(a) && function.constant(b) == Some(0) =>
                {
                    Some(a)
                }
                Inst::Compare(_, a, b) if matches!(function[a], Inst::Narrow(_)) && small(b) => {
                    Some(a)
                }
                _ => None,
            });
            let at_end = match function[block].terminator.test {
                Test::NonZero(test) => Some(test).filter(is_testable),
                _ => None,
            };
            for value in in_body
                .chain(at_end)
                .filter(|value| homes[value.index()] == block)
            {
                absorbing[value.index()] += 1;
            }
        }
        let is_folded = |(index, inst): (usize, &Inst)| match inst {
            Inst::Load(Address {
                space: Space::Bound,
                ..
            }) => true,
            _ => absorbing[index] > 0 && absorbing[index] == uses[index],
        };
        Self {
            function,
            folded: function.insts.iter().enumerate().map(is_folded).collect(),
        }
    }

    pub fn is_folded(&self, value: Value) -> bool {
        self.folded[value.index()]
    }

    /// Calls `visit` with each computed value that a use of `value` reads.
    pub fn inputs(&self, value: Value, visit: &mut impl FnMut(Value)) {
        match self.function[value] {
            Inst::Const(_) => {}
            inst if self.is_folded(value) => inst.operands(|operand| self.inputs(operand, visit)),
            _ => visit(value),
        }
    }
}
