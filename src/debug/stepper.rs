//! Runs one command at a time, with the careful evaluator.

use std::rc::Rc;
use std::sync::Arc;

use esojit_ir::code::{Block, BlockBuilder, Label, ListSet, Op, Position, Probe};
use rustc_hash::FxHashMap;

use crate::lang::Scene;
use crate::program::Program;
use crate::runtime::{Runtime, Stop};
use crate::vm::{Careful, Next};

/// Blocks are made again once those that are kept have this many steps.
const MAX_KEPT: usize = 1 << 18;

/// The block at `label` with a count before each command, and the state complete there.
pub fn detailed(program: &Program, label: Label) -> Block {
    let block = program
        .loaded
        .build(BlockBuilder::default().counting(), label, true, &|| false);
    let mut block = block.expect("nothing gives up");
    block.ops.retain(|step| !matches!(step.0, Op::Report(_)));
    block.reports = Vec::new();
    block
}

/// Whether a command begins with `op`.
pub const fn begins(op: Op) -> bool {
    matches!(op, Op::Probe(Probe::Count { commands: 1.., .. }))
}

/// Whether a command comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Going,
    Ended(u8),
    /// The program goes round for ever without meeting one.
    Endless,
}

/// Where a run is.
#[derive(Clone, Copy)]
pub struct Spot {
    /// How many commands have begun.
    pub steps: u64,
    pub standing: Standing,
    /// That of the next command, or of the end.
    pub position: Position,
    /// The label and the note of its count.
    scene: (Label, u32),
    label: Label,
    /// The next step of the [`detailed`] block.
    step: usize,
}

pub struct Stepper {
    pub program: Arc<Program>,
    pub spot: Spot,
    /// The lists that it has pushed to or popped from, since this was last cleared.
    pub touched: ListSet,
    /// Whether it has changed a variable, and whether it has read input, likewise.
    pub has_set: bool,
    pub has_read: bool,
    /// The spot's.
    block: Rc<Block>,
    blocks: FxHashMap<Label, Rc<Block>>,
    kept: usize,
}

impl Stepper {
    /// It stands before the program's entry, which may come before its first command.
    pub fn new(program: Arc<Program>) -> Self {
        let label = program.loaded.entry();
        let block = Rc::new(detailed(&program, label));
        let spot = Spot {
            steps: 0,
            standing: Standing::Going,
            position: block.position(),
            scene: (label, 0),
            label,
            step: 0,
        };
        Self {
            program,
            spot,
            touched: ListSet::default(),
            has_set: false,
            has_read: false,
            block,
            blocks: FxHashMap::default(),
            kept: 0,
        }
    }

    pub fn scene(&self) -> Scene {
        self.program
            .loaded
            .scene(self.spot.scene.0, self.spot.scene.1)
    }

    /// The first step of the next command.
    pub fn next_op(&self) -> Option<Op> {
        let op = self.block.ops.get(self.spot.step + 1)?.0;
        (self.spot.standing == Standing::Going).then_some(op)
    }

    /// Goes to this `step` of the block at `label`.
    pub fn jump(&mut self, label: Label, step: usize) {
        if self.kept > MAX_KEPT {
            (self.blocks, self.kept) = Default::default();
        }
        if label != self.spot.label {
            let make = || {
                let block = detailed(&self.program, label);
                self.kept += block.ops.len() + 8;
                Rc::new(block)
            };
            self.block = Rc::clone(self.blocks.entry(label).or_insert_with(make));
        }
        (self.spot.label, self.spot.step) = (label, step);
    }

    /// Goes to where `probe` has trapped, in fast code's version of the block at `label`.
    pub fn jump_to_trap(&mut self, label: Label, probe: Probe) {
        self.jump(label, 0);
        self.spot.step = match probe {
            Probe::Count { note, .. } => {
                let mut starts = self
                    .block
                    .ops
                    .iter()
                    .enumerate()
                    .filter(|(_, step)| begins(step.0));
                starts
                    .nth(note as usize)
                    .expect("both versions have the same commands")
                    .0
            }
            Probe::Trap(step) | Probe::Expect(_, step) => step as usize,
            Probe::Pointer | Probe::CellAt(_) | Probe::Refund(_) => unreachable!("it never traps"),
        };
    }

    pub fn restore(&mut self, spot: Spot) {
        self.jump(spot.label, spot.step);
        self.spot = spot;
    }

    /// Takes it that the program goes round for ever, from the start of this block.
    pub fn give_up(&mut self) {
        (self.spot.standing, self.spot.position) = (Standing::Endless, self.block.position());
    }

    /// Begins the command that it stands before.
    pub const fn begin(&mut self) {
        self.spot.steps += 1;
        self.spot.step += 1;
    }

    /// Runs until a command would begin or the program has ended. If the block ends before that, returns
    /// the next label.
    pub fn run(&mut self, runtime: &mut Runtime) -> Result<Option<Label>, Stop> {
        let (block, spot) = (&*self.block, &mut self.spot);
        loop {
            let rest = &block.ops[spot.step..];
            let is_count =
                |step: &&(Op, Position)| matches!(step.0, Op::Probe(Probe::Count { .. }));
            let steps = spot.step..spot.step + rest.iter().take_while(|it| !is_count(it)).count();
            let mut careful = Careful::new(&self.program.source);
            // A command tests a length before it does anything else.
            if let Some(need) = careful.run_steps(block, steps.clone(), false, runtime)? {
                return Ok(Some(need.short));
            }
            for &(op, _) in &rest[..steps.len()] {
                match op {
                    Op::Pop(list) | Op::Push(list) => self.touched.set(list, true),
                    Op::Set(_) | Op::Forget(_) => self.has_set = true,
                    Op::Read(_) => self.has_read = true,
                    _ => {}
                }
            }
            spot.step = steps.end;
            let Some(&(Op::Probe(Probe::Count { commands, note }), position)) =
                block.ops.get(spot.step)
            else {
                break;
            };
            (spot.scene, spot.position) = ((spot.label, note), position);
            if commands > 0 {
                return Ok(None);
            }
            spot.steps = spot.steps.saturating_add_signed(commands.into());
            spot.step += 1;
        }
        match Careful::end(block, runtime) {
            Ok(Next::Label(next)) => Ok(Some(next)),
            Ok(Next::Branch(labels, side)) => Ok(Some(labels[side])),
            Ok(Next::Short(need)) => Ok(Some(need.short)),
            Err(Stop::Exit(status)) => {
                runtime.arena.operands.clear();
                runtime.close_output()?;
                spot.standing = Standing::Ended(status);
                Ok(None)
            }
            Err(stop) => Err(stop),
        }
    }
}
