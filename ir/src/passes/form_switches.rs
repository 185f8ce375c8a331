//! Gathers a chain of tests of one value against constants into a switch.
//!
//! ```text
//! @1: branch x = 43, @a, @2
//! @2: branch x = 45, @b, @3     →     @1: switch x, 43: @a, 45: @b, 62: @c, else: @4
//! @3: branch x = 62, @c, @4
//! ```
//!
//! A link of the chain stores nothing and checks nothing new, so skipping it changes nothing.

use std::rc::Rc;

use crate::build::Transaction;
use crate::code::Label;
use crate::ssa::{Cond, Edge, Function, Inst, Target, Terminator, Test, Value};

/// Fewer tests than this are as quick one by one.
const MIN_CASES: usize = 3;
/// Bounds the work for each fragment that leads into a long chain.
const MAX_CASES: usize = 256;

/// One test: the value, the constant, and the labels for equal and for not.
fn link(function: &Function, terminator: &Terminator) -> Option<(Value, i64, Label, Label)> {
    let (test, [then, otherwise]) = terminator.as_branch()?;
    match function[test] {
        Inst::Compare(Cond::Eq, value, case) => {
            Some((value, function.constant(case)?, then, otherwise))
        }
        Inst::Compare(Cond::Ne, value, case) => {
            Some((value, function.constant(case)?, otherwise, then))
        }
        Inst::Compare(..) => None,
        _ => Some((test, 0, otherwise, then)),
    }
}

/// The switch that replaces `terminator` at the end of `out`, if it starts a chain. `fetch` gives
/// the fragment at a label.
pub fn run(
    out: &Transaction,
    terminator: &Terminator,
    mut fetch: impl FnMut(Label) -> Option<Rc<Function>>,
) -> Option<Terminator> {
    let (value, case, equal, mut rest) = link(&out.builder.function, terminator)?;
    let (mut cases, mut labels) = (vec![case], vec![equal]);
    let mut scratch = None;
    while cases.len() < MAX_CASES
        && let Some(next) = fetch(rest).filter(|next| next.stores().next().is_none())
        && link(&next, &next.entry().terminator).is_some()
    {
        let scratch: &mut Transaction = scratch.get_or_insert_with(|| out.clone());
        let checks = scratch.builder.checks();
        let terminator = scratch.append(&next);
        match link(&scratch.builder.function, &terminator) {
            Some((tested, case, equal, other))
                if tested == value
                    && !cases.contains(&case)
                    && scratch.builder.checks() == checks =>
            {
                cases.push(case);
                labels.push(equal);
                rest = other;
            }
            _ => break,
        }
    }
    let edges = labels
        .into_iter()
        .chain([rest])
        .map(|label| Edge::to(Target::Label(label)))
        .collect();
    (cases.len() >= MIN_CASES).then_some(Terminator {
        test: Test::Switch(value, cases),
        edges,
    })
}
