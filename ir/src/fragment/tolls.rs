//! Under a debugger, sends a block's edges past the blocks that only count commands. The passes then find
//! the loops and diamonds that they would where those blocks are empty.
//!
//! ```text
//! @1: ...; branch @2, @5
//! @2: count 3; jump @4         →     @1: ...; count 3; refund -3; branch @4, @5
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::{Block, BlockEnd, FrontEnd, Label, Op, Probe};

/// Bounds the search, since such blocks may form a cycle.
const MAX_PASSED: usize = 32;

#[derive(Default)]
pub struct Tolls {
    /// Where the way from each label first does something, and how many commands it has until there.
    ways: FxHashMap<Label, (Label, i32)>,
    branched_to: FxHashSet<Label>,
}

impl Tolls {
    fn past(&mut self, label: Label, front_end: &dyn FrontEnd) -> (Label, i32) {
        let next = |&(label, toll): &(Label, i32)| {
            let block = front_end.block(label, false);
            let commands = block.ops.iter().map(|step| match step.0 {
                Op::Probe(Probe::Count {
                    commands: commands @ 0..,
                    ..
                }) => Some(commands),
                _ => None,
            });
            match block.end.0 {
                BlockEnd::Jump(next) => Some((next, toll + commands.sum::<Option<i32>>()?)),
                _ => None,
            }
        };
        let way = || {
            std::iter::successors(Some((label, 0)), next)
                .take(MAX_PASSED)
                .last()
        };
        *self
            .ways
            .entry(label)
            .or_insert_with(|| way().unwrap_or((label, 0)))
    }

    /// Whether a branch has been sent to `label`.
    pub fn leads_to(&self, label: Label) -> bool {
        self.branched_to.contains(&label)
    }

    /// Has `block` pay for them itself. Only its fragment may be made from it, since it cannot trap rightly.
    pub fn collect(&mut self, block: &mut Block, front_end: &dyn FrontEnd) {
        let (end, position) = &mut block.end;
        let tolls = match end {
            BlockEnd::Jump(next) => {
                let toll;
                (*next, toll) = self.past(*next, front_end);
                [toll; 2]
            }
            BlockEnd::Branch(nonzero, zero) => [nonzero, zero].map(|way| {
                let toll;
                (*way, toll) = self.past(*way, front_end);
                self.branched_to.insert(*way);
                toll
            }),
            _ => return,
        };
        let (commands, refund) = Probe::for_ways(tolls[0], tolls[1]);
        let count = (commands > 0).then_some(Probe::Count { commands, note: 0 });
        block.ops.extend(
            count
                .into_iter()
                .chain(refund)
                .map(|it| (Op::Probe(it), *position)),
        );
    }
}
