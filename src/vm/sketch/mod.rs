//! The first runs of a block, at about the cost of decoding it.
//!
//! A *sketch* is some blocks that jump from one to the next, as [`Stroke`]s of eight bytes. It has
//! no SSA and no positions, and assumes nothing, so it never goes out of date. A stroke does only
//! the common case. When one refuses, the block is made again to find which step that was, and the
//! careful evaluator goes on from there.
//!
//! The label where a sketch starts is a *head*. Visits warm it, and one that is warm has earned a
//! fragment.

mod draw;
mod heads;
mod run;
mod spread;
mod stroke;
mod warmth;

use esojit_ir::code::{Block, BlockBuilder, FrontEnd, Label, Machine, Var};
use esojit_ir::integer::Int;

use super::cost;
use crate::runtime::{Arena, system_can_spare};
use draw::{Drawing, Ending};
pub use heads::HeadId;
use heads::{Head, Heads};
use run::Halt;
use spread::Round;
use stroke::Stroke;
pub use warmth::Warmth;
use warmth::{ARRIVAL_GAIN, MAX_GAIN, REFUSAL_GAIN};

/// A sketch takes in no more blocks than this, since each way into them may copy them.
const MAX_BLOCKS: usize = 32;
/// A loop of more blocks than this is not closed.
const MAX_LOOP_BLOCKS: usize = 16;
/// Beyond this many bytes all sketches are dropped. If the heads alone take half, they go too.
const MAX_BYTES: usize = 48 << 20;
/// The system is asked whether it could spare as much again, each time they have grown by this.
const PROBE_BYTES: usize = 1 << 20;

/// What any visit and any fragment cost besides, in strokes and in steps.
const OVERHEADS: (usize, usize) = (1, 8);
/// Strokes on the tape are nearly as quick as bytecode, so a visit counts for this much less.
const TAPE_DISCOUNT: u32 = 4;

/// Why the sketches stopped.
pub enum Pause {
    /// This label is next. It is warm, or the fuel or the time has run out.
    At(Label),
    /// This block has run up to this step, and its operands are in the arena.
    Within(Label, Block, usize),
}

pub struct Sketches<'a> {
    front_end: &'a dyn FrontEnd,
    gives_up: &'a dyn Fn() -> bool,
    /// The warmth at which a head has earned a fragment.
    warm: Warmth,
    strokes: Vec<Stroke>,
    /// The first stroke of each block that has any, in order, and that block.
    block_starts: Vec<u32>,
    block_labels: Vec<Label>,
    heads: Heads,
    /// How many bytes may be kept before the system is next asked.
    allowance: usize,
    /// The last block that was looked at as a loop's body. It is often drawn next.
    previewed: Option<(Label, Block)>,
    /// A few blocks whose memory can be used again.
    spent: Vec<Block>,
    drawing: Drawing,
    round: Round,
    /// The steps that the sketch in hand stands for.
    steps: usize,
    /// Its strokes that count commands for a debugger.
    counts: usize,
    operands: Vec<i64>,
    /// How many loops have been closed.
    pub spreads: usize,
}

impl<'a> Sketches<'a> {
    pub fn new(
        front_end: &'a dyn FrontEnd,
        machine: &Machine,
        gives_up: &'a dyn Fn() -> bool,
        warm: Warmth,
    ) -> Self {
        Self {
            front_end,
            gives_up,
            warm,
            strokes: Vec::new(),
            block_starts: Vec::new(),
            block_labels: Vec::new(),
            heads: Heads::default(),
            allowance: PROBE_BYTES,
            previewed: None,
            spent: Vec::new(),
            drawing: Drawing::new(machine),
            round: Round::default(),
            steps: 0,
            counts: 0,
            operands: Vec::new(),
            spreads: 0,
        }
    }

    pub fn find(&self, label: Label) -> Option<HeadId> {
        self.heads.find(label)
    }

    /// Has every head earn its fragment again, and harder, since there is no room for all.
    pub fn cool(&mut self) {
        self.warm = self.warm.backed_off();
        self.heads.iter_mut().for_each(|head| head.warmth = 0);
    }

    /// Counts a visit to `label` from faster code, and says whether it is warm.
    pub fn arrive(&mut self, label: Label) -> bool {
        if self.warm.get() == 0 {
            return true;
        }
        let id = self.heads.id(label);
        let head = &mut self.heads[id];
        head.warmth = head.warmth.saturating_add(ARRIVAL_GAIN);
        head.warmth >= self.warm.get()
    }

    /// Runs from `label`.
    pub fn run(&mut self, mut label: Label, arena: &mut Arena) -> Pause {
        loop {
            let mut id = self.heads.id(label);
            let head = &self.heads[id];
            if head.warmth >= self.warm.get() || *arena.fuel() < 0 {
                return Pause::At(label);
            }
            if head.start == Head::UNDRAWN {
                *arena.fuel() -= self.draw(label);
                id = self.heads.id(label);
            }
            let (id, halt) = run::run(
                &self.strokes,
                &mut self.heads,
                (id, self.warm.get()),
                &mut self.operands,
                arena,
            );
            let head = &mut self.heads[id];
            label = match halt {
                Halt::Before => head.label,
                Halt::Computed(next) => next,
                Halt::Refused(at) => {
                    head.warmth = head.warmth.saturating_add(REFUSAL_GAIN);
                    return self.resume(at, arena);
                }
            };
        }
    }

    /// Finds the step that the stroke `at` starts with.
    #[cold]
    fn resume(&mut self, at: usize, arena: &mut Arena) -> Pause {
        let index = self
            .block_starts
            .partition_point(|&start| start as usize <= at)
            - 1;
        let label = self.block_labels[index];
        let block = self.front_end.block(label, false);
        self.drawing.draw(&block);
        let stroke = at - self.block_starts[index] as usize;
        let step = self.drawing.start(stroke);
        *arena.variable(Var::STEPS) += self.drawing.overcount(stroke);
        arena
            .operands
            .extend(self.operands.drain(..).map(Int::word));
        Pause::Within(label, block, step)
    }

    fn block(&mut self, label: Label) -> Option<Block> {
        match self.previewed.take_if(|previewed| previewed.0 == label) {
            Some((_, block)) => Some(block),
            None => {
                let out = self
                    .spent
                    .pop()
                    .map_or_else(BlockBuilder::default, BlockBuilder::recycling);
                self.front_end.build(out, label, false, self.gives_up)
            }
        }
    }

    /// Keeps within the budget. Heads may get new numbers.
    fn make_room(&mut self) {
        let head_bytes = self.heads.bytes();
        let bytes = head_bytes
            + size_of_val(&self.strokes[..])
            + size_of_val(&self.block_starts[..])
            + size_of_val(&self.block_labels[..]);
        if bytes <= self.allowance {
            return;
        }
        self.allowance = bytes + PROBE_BYTES;
        if bytes <= MAX_BYTES && system_can_spare(self.allowance) {
            return;
        }
        self.allowance = PROBE_BYTES;
        (self.strokes, self.block_starts, self.block_labels) = Default::default();
        if 2 * head_bytes > bytes {
            self.heads = Heads::default();
        }
        self.heads
            .iter_mut()
            .for_each(|head| head.start = Head::UNDRAWN);
    }

    /// Gives the head at `first` a sketch, unless the run is out of time. Returns the cost in fuel.
    /// Heads may get new numbers.
    #[inline(never)]
    fn draw(&mut self, first: Label) -> i64 {
        self.make_room();
        let start = self.strokes.len() as u32;
        let id = self.heads.id(first);
        let mut label = first;
        (self.steps, self.counts) = (0, 0);
        for blocks in 1.. {
            let Some(block) = self.block(label) else {
                return cost::ALL_FUEL;
            };

            let next = self.add_block(label, &block);
            self.spent.push(block);
            let Some(next) = next else {
                break;
            };
            if blocks == MAX_BLOCKS || self.heads.find(next).is_some() {
                let next = self.heads.id(next);
                self.strokes.push(Stroke::Jump(next));
                break;
            }
            label = next;
        }
        let strokes = self.strokes.len() - start as usize;
        let worth = if self.drawing.is_tape {
            MAX_GAIN / TAPE_DISCOUNT
        } else {
            MAX_GAIN
        };
        // A fragment would have to count too.
        let gain =
            worth as usize * (strokes - self.counts + OVERHEADS.0) / (self.steps + OVERHEADS.1);
        self.heads[id].start = start;
        self.heads[id].gain = gain.clamp(1, MAX_GAIN as usize) as u16;
        self.heads[id].length = strokes.try_into().unwrap_or(u16::MAX);

        cost::CAREFUL_STEP * (self.steps + OVERHEADS.1) as i64
    }

    /// Adds the strokes of `block`, and returns the label that they run on into, if they do.
    fn add_block(&mut self, label: Label, block: &Block) -> Option<Label> {
        let ending = self.drawing.draw(block);
        self.steps += block.ops.len() - self.drawing.count_steps();
        self.counts += self.drawing.count_steps().min(1);
        if !self.drawing.strokes.is_empty() || !matches!(ending, Ending::Jump(_)) {
            self.block_starts.push(self.strokes.len() as u32);
            self.block_labels.push(label);
        }
        self.strokes.extend_from_slice(&self.drawing.strokes);
        let (test, otherwise) = match ending {
            Ending::Jump(next) => return Some(next),
            Ending::BranchOnCell(by, labels) if self.close_loop(by, labels).is_some() => {
                return Some(labels[1]);
            }
            Ending::BranchOnCell(by, [nonzero, zero]) => (
                Stroke::JumpIfCell {
                    by,
                    to: self.heads.id(nonzero),
                },
                Some(zero),
            ),
            Ending::Branch([nonzero, zero]) => (Stroke::JumpIf(self.heads.id(nonzero)), Some(zero)),
            Ending::Goto => (Stroke::Goto, None),
            Ending::Refuse => (Stroke::Refuse, None),
        };
        let otherwise = otherwise.map(|label| Stroke::Jump(self.heads.id(label)));
        self.strokes.push(test);
        self.strokes.extend(otherwise);
        None
    }

    /// Adds strokes for all of the loop that a branch to `labels` enters, if it [spreads](spread).
    fn close_loop(&mut self, by: i16, labels: [Label; 2]) -> Option<()> {
        self.round.restart();
        let (mut label, mut steps) = (labels[0], 0);
        for _ in 0..MAX_LOOP_BLOCKS {
            let block = self.block(label)?;
            let ending = self.drawing.draw(&block);
            steps += block.ops.len();
            let spent = match label == labels[0] {
                true => self
                    .previewed
                    .replace((label, block))
                    .map(|earlier| earlier.1),
                false => Some(block),
            };
            self.spent.extend(spent);
            self.drawing
                .strokes
                .iter()
                .try_for_each(|&stroke| self.round.follow(stroke))?;
            match ending {
                Ending::Jump(next) => label = next,
                Ending::BranchOnCell(last, ways) if ways == labels => {
                    self.round.follow(Stroke::Move(last.into()))?;
                    self.round.close(by, &mut self.strokes)?;
                    self.spreads += 1;
                    self.steps += steps;
                    return Some(());
                }
                _ => break,
            }
        }
        None
    }
}
