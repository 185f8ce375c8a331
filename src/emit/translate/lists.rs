//! Stacks and queues.
//!
//! In the word version, a stack whose length is known everywhere becomes plain variables, which the
//! C compiler keeps in registers. Other lists lie in memory, and keep only the length tests that
//! can fail. In the wide version the runtime keeps all lists, so that it can find their integers.

use esojit_ir::code::{ListId, ListKind, Op};
use esojit_ir::reach::Reached;

use super::{Planner, id};
use crate::emit::plan::Expr::{self, Call, Const};
use crate::emit::plan::Statement;

impl Planner<'_> {
    pub(super) fn used_lists(&self) -> Vec<ListId> {
        let steps = self.reach.blocks.iter().flat_map(|it| &it.block.ops);
        let pushed = steps.filter_map(|step| {
            if let Op::Push(list) = step.0 {
                Some(list)
            } else {
                None
            }
        });
        pushed
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    pub(super) fn length(&mut self, list: ListId) -> Expr {
        if self.is_wide {
            return Call("wide_length", vec![id(list)]);
        }
        let (front, back) = self.ends(list);
        if self.is_queue(list) {
            Call("sub", vec![back, front])
        } else {
            back
        }
    }

    /// The variable for a value of a stack, counted from its bottom.
    pub(super) fn slot(list: ListId, place: u16) -> String {
        format!("stack{}_{place}", list.0)
    }

    pub(super) fn use_list(&mut self, op: Op, list: ListId) {
        if self.is_wide {
            return self.use_wide_list(op, list);
        }
        let is_pop = op == Op::Pop(list);
        let constant = match self.operands.last() {
            Some(&Const(number)) => Some(number),
            _ => None,
        };
        self.use_word_list(op, list);
        if self.is_queue(list) {
            return;
        }
        let constants = &mut self.constants[usize::from(list.0)];
        if !is_pop {
            return constants.push(constant);
        }
        if let Some((number, top)) = constants.pop().flatten().zip(self.operands.last_mut()) {
            *top = Const(number);
        }
    }

    fn use_wide_list(&mut self, op: Op, list: ListId) {
        let at_front = self.is_queue(list) && op != Op::Push(list);
        if op == Op::Pop(list) {
            return self.push_held(Call(
                if at_front {
                    "wide_pop_front"
                } else {
                    "wide_pop"
                },
                vec![id(list)],
            ));
        }
        let value = self.pop();
        self.write(Statement::Do(
            if at_front {
                "wide_push_front"
            } else {
                "wide_push"
            },
            vec![id(list), value],
        ));
    }

    /// Makes room for all that the block pushes.
    pub(super) fn reserve(&mut self, reached: &Reached) {
        let mut heights = vec![(0, 0); self.lengths.len()];
        for &(op, _) in &reached.block.ops {
            if let Op::Push(list) | Op::Unpop(list) | Op::Pop(list) = op {
                let (height, peak) = &mut heights[usize::from(list.0)];
                *height += if op == Op::Pop(list) { -1 } else { 1 };
                *peak = (*peak).max(*height);
            }
        }
        for (list, (_, peak)) in (0..).map(ListId).zip(heights) {
            if peak > 0 && !self.in_variables[usize::from(list.0)] {
                let (front, back) = self.ends(list);
                self.out.push(Statement::Do(
                    "reserve",
                    vec![id(list), front, back, Const(peak)],
                ));
            }
        }
    }

    pub(super) fn is_queue(&self, list: ListId) -> bool {
        self.machine.lists()[usize::from(list.0)] == ListKind::Queue
    }

    pub(super) fn ends(&mut self, list: ListId) -> (Expr, Expr) {
        let front = if self.is_queue(list) {
            self.get(&format!("front{}", list.0))
        } else {
            Const(0)
        };
        (front, self.get(&format!("back{}", list.0)))
    }

    fn use_word_list(&mut self, op: Op, list: ListId) {
        let is_pop = op == Op::Pop(list);
        if self.in_variables[usize::from(list.0)] {
            let slot = Self::slot(
                list,
                self.lengths[usize::from(list.0)].min - u16::from(is_pop),
            );
            let value = if is_pop { self.get(&slot) } else { self.pop() };
            return if is_pop {
                self.operands.push(value);
            } else {
                self.set(&slot, value);
            };
        }
        // An end that moves down moves before the access, and one that moves up moves after it.
        let at_front = self.is_queue(list) && op != Op::Push(list);
        let end = format!("{}{}", if at_front { "front" } else { "back" }, list.0);
        let goes_down = is_pop != at_front;
        if goes_down {
            self.advance(&end, -1);
        }
        let index = match self.get(&end) {
            index if self.is_queue(list) => Call("wrapped", vec![id(list), index]),
            index => index,
        };
        if is_pop {
            self.operands.push(Call("element", vec![id(list), index]));
        } else {
            let value = self.pop();
            self.write(Statement::Do("set_element", vec![id(list), index, value]));
        }
        if !goes_down {
            self.advance(&end, 1);
        }
    }
}
