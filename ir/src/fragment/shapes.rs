//! Lowers blocks that differ only in their labels once. Generated programs are mostly such blocks.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Assumptions, lower};
use crate::code::{Block, BlockEnd, Label, Machine, Need, Op};
use crate::ssa::{Function, Target, verified};

/// A longer block is unlikely to have a twin.
const MAX_STEPS: usize = 256;

/// Names the steps and the kind of end of a block.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shape(u32);

type Template = (Shape, Option<Rc<Function>>);

/// A block's fragment. Most are only ever jumped through, and never need a copy of their own.
#[derive(Clone, Default)]
pub struct Lowered {
    /// Absent if only the careful evaluator can run the block.
    pub function: Option<Rc<Function>>,
    /// Present if its labels have no bearing on it.
    pub shape: Option<Shape>,
    /// If `function` is still the template: what its labels 0 and 1 stand for.
    labels: Option<[Label; 2]>,
}

impl Lowered {
    fn own(function: Option<Function>) -> Self {
        Self {
            function: function.map(verified).map(Rc::new),
            ..Self::default()
        }
    }

    /// Where it goes, if it ends in a jump.
    pub fn as_jump(&self) -> Option<Label> {
        let next = self.function.as_ref()?.entry().terminator.as_jump()?;
        Some(self.labels.map_or(next, |labels| labels[next.0 as usize]))
    }

    /// Its function with its own labels, which it is at `label`. The second is how many values have
    /// had to be copied.
    pub fn labelled(&mut self, label: Label) -> (Option<Rc<Function>>, usize) {
        let mut copied = 0;
        if let Some((function, labels)) = self.function.as_mut().zip(self.labels.take()) {
            copied = function.insts.len();
            let only = &mut Rc::make_mut(function).blocks[0];
            only.label = label;
            for edge in &mut only.terminator.edges {
                edge.target = Target::Label(labels[usize::from(edge.label() == Some(Label(1)))]);
            }
        }
        (self.function.clone(), copied)
    }
}

#[derive(Default)]
pub struct Shapes {
    /// For blocks that jump, and those that branch. A template leads to labels 0 and 1.
    templates: [FxHashMap<Vec<Op>, Template>; 2],
    key: Vec<Op>,
    count: u32,
}

impl Shapes {
    /// The fragment of `block`, and how many values have been made for it.
    pub fn lower(
        &mut self,
        label: Label,
        mut block: Block,
        machine: &Machine,
        assumptions: &mut Assumptions,
    ) -> (Lowered, usize) {
        let own = |function: Option<Function>| {
            let size = function.as_ref().map_or(0, |it| it.insts.len());
            (Lowered::own(function), size)
        };
        let (end, labels) = match block.end.0 {
            BlockEnd::Jump(next) => (BlockEnd::Jump(Label(0)), [next; 2]),
            BlockEnd::Branch(a, b) if a != b => (BlockEnd::Branch(Label(0), Label(1)), [a, b]),
            _ => return own(lower(label, &block, machine, assumptions)),
        };
        let is_cut = |op: Op| matches!(op, Op::Need(need) if assumptions.failed_needs.contains(&need.enough));
        let is_special = assumptions.counters.is_some()
            || assumptions.caution(label).plain
            || assumptions.experience.contains_key(&label);
        if is_special || block.ops.len() > MAX_STEPS || block.ops.iter().any(|step| is_cut(step.0))
        {
            return own(lower(label, &block, machine, assumptions));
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
        let mut made = 0;
        let (shape, function) = templates.get(&self.key).cloned().unwrap_or_else(|| {
            block.end.0 = end;
            self.count += 1;
            let (template, size) = own(lower(label, &block, machine, assumptions));
            made = size + self.key.len();
            let template = (Shape(self.count), template.function);
            templates.insert(self.key.clone(), template.clone());
            template
        });
        (
            Lowered {
                function,
                shape: Some(shape),
                labels: Some(labels),
            },
            made,
        )
    }
}
