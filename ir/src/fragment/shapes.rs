//! Lowers blocks that differ only in their labels once. Generated programs are mostly such blocks.

use rustc_hash::FxHashMap;

use super::{Assumptions, lower};
use crate::code::{Block, BlockEnd, Label, Machine, Need, Op};
use crate::ssa::{Function, Target};

/// A longer block is unlikely to have a twin.
const MAX_STEPS: usize = 256;

/// Names the steps and the kind of end of a block.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shape(u32);

type Template = (Shape, Option<Function>);

#[derive(Default)]
pub struct Shapes {
    /// For blocks that jump, and those that branch. A template leads to labels 0 and 1.
    templates: [FxHashMap<Vec<Op>, Template>; 2],
    key: Vec<Op>,
    count: u32,
}

impl Shapes {
    /// The fragment of `block`, with its shape if its labels have no bearing on it.
    pub fn lower(
        &mut self,
        label: Label,
        mut block: Block,
        machine: &Machine,
        assumptions: &mut Assumptions,
    ) -> (Option<Function>, Option<Shape>) {
        let (end, labels) = match block.end.0 {
            BlockEnd::Jump(next) => (BlockEnd::Jump(Label(0)), [next; 2]),
            BlockEnd::Branch(a, b) if a != b => (BlockEnd::Branch(Label(0), Label(1)), [a, b]),
            _ => return (lower(label, &block, machine, assumptions), None),
        };
        let is_cut = |op: Op| matches!(op, Op::Need(need) if assumptions.failed_needs.contains(&need.enough));
        let is_special = assumptions.counters.is_some()
            || assumptions.caution(label).plain
            || assumptions.experience.contains_key(&label);
        if is_special || block.ops.len() > MAX_STEPS || block.ops.iter().any(|step| is_cut(step.0))
        {
            return (lower(label, &block, machine, assumptions), None);
        }
        self.key.clear();
        self.key.extend(block.ops.iter().map(|step| match step.0 {
            Op::Need(need) => Op::Need(Need {
                enough: Label(0),
                short: Label(0),
                ..need
            }),
            op => op,
        }));
        let templates = &mut self.templates[usize::from(labels[0] != labels[1])];
        let (shape, mut fragment) = templates.get(&self.key).cloned().unwrap_or_else(|| {
            block.end.0 = end;
            self.count += 1;
            let template = (
                Shape(self.count),
                lower(label, &block, machine, assumptions),
            );
            templates.insert(self.key.clone(), template.clone());
            template
        });
        if let Some(only) = fragment.as_mut().map(|fragment| &mut fragment.blocks[0]) {
            only.label = label;
            for edge in &mut only.terminator.edges {
                edge.target = Target::Label(labels[usize::from(edge.label() == Some(Label(1)))]);
            }
        }
        (fragment, Some(shape))
    }
}
