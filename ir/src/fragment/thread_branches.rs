//! Sends an edge past the blocks that only test what the branch before it has just decided.
//!
//! ```text
//! @1: v0 = load cells[v9]; branch v0, @1, @2
//! @2: v0 = load cells[v9]; branch v0, @7, @3     →   @1: ...; branch v0, @1, @3
//! ```

use std::rc::Rc;

use super::Fragments;
use super::fuse::Line;
use crate::code::Label;
use crate::passes::Rewrite;
use crate::ssa::{Function, Target};

/// The largest block that is looked at, and how many in a row.
const MAX_SIZE: usize = 8;
const MAX_PASSED: usize = 16;

impl Fragments<'_> {
    /// Does so for both sides of the branch that `line` ends in, if it does.
    pub(crate) fn thread_branch(&mut self, line: &mut Line) {
        let Some((test, labels)) = line.terminator.as_branch() else {
            return;
        };
        for (side, label) in labels.into_iter().enumerate() {
            // A loop keeps its own back edge, by which the later passes know it.
            if label == line.label() || self.mere_test(label).is_none() {
                continue;
            }
            let mut out = line.out.clone();
            out.builder.learn_truth(test, side == 0);
            let checks = out.builder.checks();
            let next = |&label: &Label| {
                let onward = out.append(&*self.mere_test(label)?).as_jump();
                onward.filter(|_| out.builder.checks() == checks)
            };
            let passed = std::iter::successors(Some(label), next);
            if let Some(onward) = passed.take(MAX_PASSED).skip(1).last() {
                line.terminator.edges[side].target = Target::Label(onward);
                self.tally.add(Rewrite::Thread, 1);
            }
        }
    }

    /// The fragment that `label` leads to, if it is a small one that branches and changes nothing.
    fn mere_test(&mut self, label: Label) -> Option<Rc<Function>> {
        let label = self.past_empty(label);
        self.lowered(label).filter(|it| {
            it.size() <= MAX_SIZE
                && it.entry().terminator.as_branch().is_some()
                && it
                    .insts
                    .iter()
                    .all(|inst| inst.is_guard() || !(inst.writes() || inst.may_exit()))
        })
    }
}
