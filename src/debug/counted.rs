//! The program as the tiers see it under a debugger: its blocks count their commands, and have traps.
//!
//! The note of a count says how many commands of its block come before it, and that of a trap which
//! step of the [`detailed`] block comes next. So the stepper can go on from either.

use std::sync::Arc;

use esojit_ir::code::{Block, BlockBuilder, BlockEnd, FrontEnd, Label, Machine, Op, Probe};

use super::stepper::{begins, detailed};
use super::traps::{Context, Traps};
use crate::lang::Scene;
use crate::program::Program;

/// A condition on a later cell of a tape is left to the stepper.
const MAX_READ_CELL: usize = 1 << 24;

pub struct Counted {
    program: Arc<Program>,
    machine: Machine,
    pub traps: Traps,
}

/// Cuts off what is sure to end the program, since the stepper is to do that. Returns where it starts.
fn cut_ending(block: &mut Block) -> Option<u32> {
    matches!(block.end.0, BlockEnd::Halt | BlockEnd::Fail(_)).then(|| {
        let last_exit = block
            .ops
            .iter()
            .rposition(|step| matches!(step.0, Op::Need(_)));
        block.ops.truncate(last_exit.map_or(0, |at| at + 1));
        block.ops.len() as u32
    })
}

/// Leaves one count for each stretch that cannot be left, and no report.
fn merge_counts(block: &mut Block) {
    let (mut kept, mut begun, mut open) = (0, 0, None);
    for at in 0..block.ops.len() {
        let (mut op, position) = block.ops[at];
        match &mut op {
            Op::Report(_) => continue,
            Op::Need(_) => open = None,
            Op::Probe(Probe::Count { commands, note }) => {
                *note = begun;
                begun += *commands as u32;
                if let Some((Op::Probe(Probe::Count { commands: all, .. }), _)) =
                    open.map(|open: usize| &mut block.ops[open])
                {
                    *all += *commands;
                    continue;
                }
                open = Some(kept);
            }
            _ => {}
        }
        block.ops[kept] = (op, position);
        kept += 1;
    }
    block.ops.truncate(kept);
    block.reports.clear();
}

impl Counted {
    pub fn new(program: Arc<Program>, traps: Traps) -> Self {
        Self {
            machine: program.loaded.machine(),
            program,
            traps,
        }
    }

    fn lay_traps(&self, block: &mut Block, label: Label) {
        let (mut begun, mut operands) = (0, 0);
        let cells = match self.machine {
            Machine::Tape => MAX_READ_CELL,
            _ if block.ops.iter().any(|step| matches!(step.0, Op::Reset(_))) => 0,
            _ => self.ring_size(label) as usize,
        };
        for ((op, position), step) in std::mem::take(&mut block.ops).into_iter().zip(0..) {
            let (mut counted, mut scene_note) = (op, 0);
            if let Op::Probe(Probe::Count { note, .. }) = &mut counted {
                scene_note = std::mem::replace(note, begun);
                begun += 1;
            }
            let scene: &dyn Fn() -> Scene = &|| self.program.loaded.scene(label, scene_note);
            let context = Context {
                op,
                position,
                step,
                operands,
                machine: &self.machine,
                cells,
            };
            let [before, after] = self.traps.around(&context, begins(op).then_some(scene));
            let all = before.into_iter().chain([counted]).chain(after);
            block.ops.extend(all.map(|op| (op, position)));
            operands = operands - op.arity().0 + op.arity().1;
        }
    }
}

impl FrontEnd for Counted {
    fn machine(&self) -> Machine {
        self.machine.clone()
    }

    fn entry(&self) -> Label {
        self.program.loaded.entry()
    }

    fn build(
        &self,
        out: BlockBuilder,
        label: Label,
        _: bool,
        gives_up: &dyn Fn() -> bool,
    ) -> Option<Block> {
        let mut block = self
            .program
            .loaded
            .build(out.counting(), label, false, gives_up)?;
        let has_traps = self.traps.concern(&block);
        if has_traps {
            block = detailed(&self.program, label);
        }
        // Only a language whose two versions are alike has length tests.
        let ending = cut_ending(&mut block);
        if has_traps {
            self.lay_traps(&mut block, label);
        } else {
            merge_counts(&mut block);
        }
        if let Some(step) = ending {
            let trap = [Op::Const(1), Op::Probe(Probe::Trap(step)), Op::Const(0)];
            block.ops.extend(trap.map(|op| (op, block.end.1)));
            block.end.0 = BlockEnd::Halt;
        }
        Some(block)
    }

    fn without_probes(&self) -> Option<&dyn FrontEnd> {
        Some(&*self.program.loaded)
    }

    fn may_branch_to(&self, label: Label) -> bool {
        self.program.loaded.may_branch_to(label)
    }

    fn ring_size(&self, label: Label) -> u32 {
        self.program.loaded.ring_size(label)
    }

    fn goto_targets(&self) -> Vec<Label> {
        self.program.loaded.goto_targets()
    }
}
