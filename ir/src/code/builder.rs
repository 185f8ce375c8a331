//! How a front end writes a block.

use super::{Block, BlockEnd, Op, Part, Position, Probe};

/// Collects a [`Block`] for a front end.
#[derive(Debug)]
pub struct BlockBuilder {
    ops: Vec<(Op, Position)>,
    reports: Vec<Vec<Part>>,
    position: Position,
    is_counting: bool,
}

impl Default for BlockBuilder {
    fn default() -> Self {
        Self {
            ops: Vec::with_capacity(24),
            reports: Vec::new(),
            position: Position::default(),
            is_counting: false,
        }
    }
}

impl BlockBuilder {
    /// One that has the memory of a block that is no longer needed.
    #[inline]
    pub fn recycling(Block { mut ops, .. }: Block) -> Self {
        ops.clear();
        Self {
            ops,
            reports: Vec::new(),
            position: Position::default(),
            is_counting: false,
        }
    }

    /// Starts the source command at `position`.
    #[inline]
    pub fn command(&mut self, position: Position) {
        self.position = position;
    }

    /// One that makes a step of each [`begin`](Self::begin).
    #[must_use]
    pub fn counting(self) -> Self {
        Self {
            is_counting: true,
            ..self
        }
    }

    /// Says that so many commands begin here, as a trace counts them. `scene` is what the label would say
    /// of the state there. With no command, it is the last state of the program.
    #[inline]
    pub fn begin(&mut self, commands: i32, scene: u32) {
        if self.is_counting {
            self.emit([Op::Probe(Probe::Count {
                commands,
                note: scene,
            })]);
        }
    }

    /// Adds steps to the present command.
    #[inline]
    pub fn emit(&mut self, ops: impl IntoIterator<Item = Op>) {
        self.ops
            .extend(ops.into_iter().map(|op| (op, self.position)));
    }

    /// Adds a step that logs one line.
    pub fn report(&mut self, parts: Vec<Part>) {
        self.emit([Op::Report(self.reports.len() as u32)]);
        self.reports.push(parts);
    }

    /// Ends the block at the present command.
    #[inline]
    pub fn end(self, end: BlockEnd) -> Block {
        Block {
            ops: self.ops,
            end: (end, self.position),
            reports: self.reports,
        }
    }

    /// Ends the block, and the program with status 0.
    pub fn succeed(mut self) -> Block {
        self.emit([Op::Const(0)]);
        self.end(BlockEnd::Halt)
    }
}
