//! Blocks, edges and functions.

use super::{Address, Alias, BinOp, Inst, Value};
use crate::code::Label;
use crate::integer::Int;

/// Names a block of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockId(pub u32);

impl BlockId {
    /// Where a function starts. No edge leads there.
    pub const ENTRY: Self = Self(0);

    /// For tables that have a row for each block.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// Where an edge leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// To a block of this function.
    Block(BlockId),
    /// Out of it, to a label.
    Label(Label),
    /// Out of it, to the label in [`layout::GOTO`](crate::layout::GOTO). This label is the jump's
    /// own.
    Computed(Label),
}

/// A way out of a block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    /// Where it leads.
    pub target: Target,
    /// The values of that block's parameters.
    pub args: Vec<Value>,
}

impl Edge {
    /// An edge with no arguments.
    pub const fn to(target: Target) -> Self {
        Self {
            target,
            args: Vec::new(),
        }
    }

    /// The block that it leads to, unless it leaves the function.
    pub const fn block(&self) -> Option<BlockId> {
        match self.target {
            Target::Block(block) => Some(block),
            _ => None,
        }
    }

    /// The label that it leaves to.
    pub const fn label(&self) -> Option<Label> {
        match self.target {
            Target::Label(label) => Some(label),
            _ => None,
        }
    }
}

/// How a terminator picks its edge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Test {
    /// There is only one.
    Always,
    /// The first if the value is not zero, else the second.
    NonZero(Value),
    /// That of the case that equals the value, else the last. The cases differ.
    Switch(Value, Vec<i64>),
}

impl Test {
    /// What it looks at.
    pub const fn value(&self) -> Option<Value> {
        match self {
            Self::Always => None,
            Self::NonZero(value) | Self::Switch(value, _) => Some(*value),
        }
    }
}

/// The end of a block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Terminator {
    /// Picks one of the edges.
    pub test: Test,
    /// The ways out.
    pub edges: Vec<Edge>,
}

impl Terminator {
    /// An unconditional jump.
    pub fn jump(target: Target) -> Self {
        Self {
            test: Test::Always,
            edges: vec![Edge::to(target)],
        }
    }

    /// A branch between two labels.
    pub fn branch(value: Value, labels: [Label; 2]) -> Self {
        Self {
            test: Test::NonZero(value),
            edges: labels.map(|label| Edge::to(Target::Label(label))).into(),
        }
    }

    /// The label, if it is a jump to one.
    pub fn as_jump(&self) -> Option<Label> {
        if self.test == Test::Always {
            self.edges[0].label()
        } else {
            None
        }
    }

    /// The value and the labels, if it is a branch between two.
    pub fn as_branch(&self) -> Option<(Value, [Label; 2])> {
        let Test::NonZero(value) = self.test else {
            return None;
        };
        Some((value, [self.edges[0].label()?, self.edges[1].label()?]))
    }

    /// The blocks that it leads to.
    pub fn successors(&self) -> impl DoubleEndedIterator<Item = BlockId> {
        self.edges.iter().filter_map(Edge::block)
    }

    /// The tested value and every argument.
    pub fn operands(&self) -> impl Iterator<Item = Value> {
        self.test
            .value()
            .into_iter()
            .chain(self.edges.iter().flat_map(|edge| edge.args.iter().copied()))
    }

    /// Puts each operand through `map`.
    pub fn replace_uses(&mut self, mut map: impl FnMut(Value) -> Value) {
        if let Test::NonZero(value) | Test::Switch(value, _) = &mut self.test {
            *value = map(*value);
        }
        for arg in self.edges.iter_mut().flat_map(|edge| &mut edge.args) {
            *arg = map(*arg);
        }
    }

    /// Makes it a jump if what it tests is `number`.
    pub fn decide(&mut self, number: i64) {
        let taken = match &self.test {
            Test::Always => 0,
            Test::NonZero(_) => usize::from(number == 0),
            Test::Switch(_, cases) => cases
                .iter()
                .position(|&case| case == number)
                .unwrap_or(cases.len()),
        };
        *self = Self {
            test: Test::Always,
            edges: vec![self.edges.swap_remove(taken)],
        };
    }
}

/// Straight-line code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BasicBlock {
    /// Where the careful evaluator resumes when an instruction exits.
    pub label: Label,
    /// Its parameters.
    pub params: Vec<Value>,
    /// Its instructions, in order.
    pub body: Vec<Value>,
    /// What follows them.
    pub terminator: Terminator,
}

impl BasicBlock {
    /// A block with no parameters.
    pub const fn new(label: Label, body: Vec<Value>, terminator: Terminator) -> Self {
        Self {
            label,
            params: Vec::new(),
            body,
            terminator,
        }
    }
}

/// A graph of blocks: one for a fragment, many for a region.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Function {
    /// Each value's definition. Those that no block lists are constants or dead.
    pub insts: Vec<Inst>,
    /// The blocks; the first is the entry.
    pub blocks: Vec<BasicBlock>,
}

impl Function {
    /// Defines a value, without placing it in a block.
    pub fn define(&mut self, inst: Inst) -> Value {
        self.insts.push(inst);
        Value(self.insts.len() as u32 - 1)
    }

    /// Adds a block.
    pub fn add_block(&mut self, block: BasicBlock) -> BlockId {
        self.blocks.push(block);
        BlockId(self.blocks.len() as u32 - 1)
    }

    /// The first block: all that there is of a fragment.
    pub fn entry(&self) -> &BasicBlock {
        &self.blocks[0]
    }

    /// Every block's name.
    pub fn block_ids(&self) -> impl Iterator<Item = BlockId> + use<> {
        (0..self.blocks.len() as u32).map(BlockId)
    }

    /// The instructions of a block, in order.
    pub fn body(&self, block: BlockId) -> impl DoubleEndedIterator<Item = (Value, Inst)> {
        self[block].body.iter().map(|&value| (value, self[value]))
    }

    /// How many instructions its blocks hold.
    pub fn size(&self) -> usize {
        self.blocks.iter().map(|block| block.body.len()).sum()
    }

    /// The number that `value` is, if it is a constant.
    #[inline]
    pub fn constant(&self, value: Value) -> Option<i64> {
        match self[value] {
            Inst::Const(number) => Some(number),
            _ => None,
        }
    }

    /// The same for an unbounded integer.
    pub fn wide_constant(&self, value: Value) -> Option<i128> {
        match self[value] {
            Inst::Join(low, high, _) => Int {
                low: self.constant(low)?,
                high: self.constant(high)?,
            }
            .as_double(),
            _ => self.constant(value).map(i128::from),
        }
    }

    /// `value` as another plus a constant, wrapping.
    #[inline]
    pub fn split_offset(&self, value: Value) -> (Value, i64) {
        match self[value] {
            Inst::Binary(BinOp::Add, base, offset) => {
                self.constant(offset).map_or((value, 0), |it| (base, it))
            }
            _ => (value, 0),
        }
    }

    /// How many times each value is an operand.
    pub fn use_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.insts.len()];
        for block in &self.blocks {
            for &value in &block.body {
                self[value].operands(|operand| counts[operand.index()] += 1);
            }
            block
                .terminator
                .operands()
                .for_each(|operand| counts[operand.index()] += 1);
        }
        counts
    }

    /// Puts every operand through `map`.
    pub fn replace_uses(&mut self, map: impl Fn(Value) -> Value) {
        self.insts
            .iter_mut()
            .for_each(|inst| *inst = inst.map(&map));
        self.blocks
            .iter_mut()
            .for_each(|block| block.terminator.replace_uses(&map));
    }

    /// The stores of a fragment, in order.
    pub fn stores(&self) -> impl DoubleEndedIterator<Item = (Address, Value)> {
        self.body(BlockId::ENTRY)
            .filter_map(|(_, inst)| match inst {
                Inst::Store(address, value) => Some((address, value)),
                _ => None,
            })
    }

    /// The block that defines each value. That of a constant is the entry.
    pub fn homes(&self) -> Vec<BlockId> {
        let mut homes = vec![BlockId::ENTRY; self.insts.len()];
        for id in self.block_ids() {
            self[id]
                .params
                .iter()
                .chain(&self[id].body)
                .for_each(|value| homes[value.index()] = id);
        }
        homes
    }

    /// Whether two addresses name one element, as far as their form shows.
    #[inline]
    pub fn alias(&self, a: Address, b: Address) -> Alias {
        if a.space != b.space {
            return Alias::Distinct;
        }
        if a.index == b.index {
            return if a.offset == b.offset {
                Alias::Same
            } else {
                Alias::Distinct
            };
        }
        let on_ring = |index: Value| match self[index] {
            Inst::Turn { index, by, .. } => (index, by),
            _ => (index, 0),
        };
        match (a.index.map(on_ring), b.index.map(on_ring)) {
            (Some((x, i)), Some((y, j))) if x == y && i != j && a.offset == b.offset => {
                Alias::Distinct
            }
            _ => Alias::Unknown,
        }
    }
}

impl std::ops::Index<Value> for Function {
    type Output = Inst;

    #[inline]
    fn index(&self, value: Value) -> &Inst {
        &self.insts[value.index()]
    }
}

impl std::ops::IndexMut<Value> for Function {
    fn index_mut(&mut self, value: Value) -> &mut Inst {
        &mut self.insts[value.index()]
    }
}

impl std::ops::Index<BlockId> for Function {
    type Output = BasicBlock;

    fn index(&self, block: BlockId) -> &BasicBlock {
        &self.blocks[block.index()]
    }
}

impl std::ops::IndexMut<BlockId> for Function {
    fn index_mut(&mut self, block: BlockId) -> &mut BasicBlock {
        &mut self.blocks[block.index()]
    }
}
