//! The baseline tier: optimised IR to x86-64 in one pass.
//!
//! Blocks are compiled in order, and registers are allocated as the code is emitted. The first edge
//! to reach a block decides where that block finds its values; later edges move theirs into place.
//!
//! | Register | Holds |
//! |---|---|
//! | `r15`, called `arena` | the arena |
//! | `r14`, called `fuel` | the fuel |
//! | `rax`, `rdx` | scratch, within one instruction |
//! | the other eleven | values |
//!
//! There is no stack frame: values spill to the interpreter's registers, which are idle meanwhile.

/// Emits instructions with dynasm.
macro_rules! asm {
    ($ops:expr; $($text:tt)*) => {{
        #[allow(unused_imports, reason = "not every instruction needs both")]
        use dynasmrt::{DynasmApi, DynasmLabelApi};
        #[allow(clippy::useless_conversion, reason = "dynasm converts every dynamic register")]
        { dynasmrt::dynasm!($ops; .arch x64; .alias arena, r15; .alias fuel, r14; $($text)*); }
    }};
}

mod convention;
mod edges;
mod instructions;
mod liveness;
mod moves;
mod registers;
mod selection;

use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, VecAssembler};
use esojit_ir::layout;
use esojit_ir::ssa::{Address, BlockId, Flow, Function, Inst};

use crate::code::Code;
use crate::error::Error;
use crate::exit::{Exit, Exits};
use liveness::Liveness;
use moves::{Move, Place, Reg};
use registers::Registers;
use selection::Selection;

type Assembler = VecAssembler<X64Relocation>;

const FUEL_SLOT: i32 = layout::FUEL as i32 * 8;
/// About how much code an instruction takes.
const BYTES_PER_INST: usize = 12;
/// Loops start on such a boundary, so that a short one lies within one line of the instruction
/// cache.
const LOOP_ALIGNMENT: usize = 32;
/// Unless that takes more padding than this, which is run each time that the loop is entered.
const MAX_PADDING: usize = 16;

/// The way from a failed check to its exit, where its block owes stores.
struct Settlement {
    label: DynamicLabel,
    /// Each one's address, and where its index and its value are.
    stores: Vec<(Address, Option<Place>, Place)>,
    exit: DynamicLabel,
}

struct Compiler<'a> {
    function: &'a Function,
    flow: &'a Flow,
    selection: &'a Selection<'a>,
    liveness: &'a Liveness,
    exits: &'a Exits,
    ops: Assembler,
    registers: Registers<'a>,
    block_labels: Vec<DynamicLabel>,
    exit_labels: Vec<DynamicLabel>,
    /// Edges that need moves and lie off the straight path: their label, the moves, their target.
    detours: Vec<(DynamicLabel, Vec<Move>, DynamicLabel)>,
    settlements: Vec<Settlement>,
    /// Ring pointers that have passed an end: the label, the register, what to add, and the way
    /// back.
    wraps: Vec<(DynamicLabel, Reg, i32, DynamicLabel)>,
    /// Jump tables: each one's label, and its targets.
    tables: Vec<(DynamicLabel, Vec<DynamicLabel>)>,
}

pub fn compile(function: &Function, exits: &Exits) -> Result<Code, Error> {
    let flow = Flow::new(function);
    let selection = Selection::new(function);
    let liveness = Liveness::new(function, &flow, &selection);
    let mut ops = Assembler::new(0);
    ops.reserve_ops(BYTES_PER_INST * function.insts.len());
    let mut compiler = Compiler {
        function,
        flow: &flow,
        selection: &selection,
        liveness: &liveness,
        exits,
        registers: Registers::new(function),
        block_labels: function
            .blocks
            .iter()
            .map(|_| ops.new_dynamic_label())
            .collect(),
        exit_labels: exits
            .list()
            .iter()
            .map(|_| ops.new_dynamic_label())
            .collect(),
        detours: Vec::new(),
        settlements: Vec::new(),
        wraps: Vec::new(),
        tables: Vec::new(),
        ops,
    };
    convention::enter(&mut compiler.ops);
    asm!(compiler.ops; mov fuel, [arena + FUEL_SLOT]);
    let mut marks = Vec::with_capacity(flow.order.len());
    let layout = lay_out(function, &flow);
    for (at, &block) in layout.iter().enumerate() {
        if flow.heads_cycle(block) && flow.is_innermost(&flow.cycle(block)) {
            compiler.align();
        }
        marks.push((compiler.ops.offset().0, function[block].label));
        compiler.block(block, layout.get(at + 1).copied());
    }
    if !compiler.registers.spills_fit() {
        return Err(Error::new("too many values to spill"));
    }
    compiler.out_of_line();
    let instructions_end = compiler.ops.offset().0;
    compiler.jump_tables()?;
    Code::map(
        &compiler.ops.finalize().map_err(Error::new)?,
        instructions_end,
        marks,
    )
    .map_err(Error::new)
}

/// Reverse postorder, but for the ways into the region that join a path within it. Those go last,
/// so that the path runs straight on. Each block still follows one that leads to it.
fn lay_out(function: &Function, flow: &Flow) -> Vec<BlockId> {
    let is_way_in = |block: BlockId| flow.predecessors(block) == [BlockId::ENTRY];
    let joins_path = |next: BlockId| {
        flow.predecessors(next)
            .iter()
            .any(|&other| !is_way_in(other) && !flow.retreats(other, next))
    };
    let is_aside = |&block: &BlockId| {
        is_way_in(block) && function[block].terminator.successors().all(joins_path)
    };
    let (aside, mut layout): (Vec<_>, Vec<_>) = flow.order.iter().copied().partition(is_aside);
    layout.extend(aside);
    layout
}

impl Compiler<'_> {
    fn block(&mut self, block: BlockId, next: Option<BlockId>) {
        asm!(self.ops; =>self.block_labels[block.index()]);
        self.registers
            .start_block(block, self.selection, self.liveness);
        let label = self.function[block].label;
        let mut owed = Vec::new();
        for (value, inst) in self
            .function
            .body(block)
            .filter(|&(value, _)| !self.selection.is_folded(value))
        {
            self.registers.start_inst();
            if let Inst::Owe(address, value) = inst {
                owed.push((address, value));
                continue;
            }
            let exit = Exit::of_inst(inst, label).map(|exit| self.exit_label(exit));
            let settlement = exit
                .filter(|_| !owed.is_empty())
                .map(|exit| (self.ops.new_dynamic_label(), exit));
            self.instruction(value, inst, settlement.map(|it| it.0).or(exit));
            if let Some((label, exit)) = settlement {
                let mut place = |value| self.registers.place(value);
                let stores = owed
                    .iter()
                    .map(|&(at, value)| (at, at.index.map(&mut place), place(value)))
                    .collect();
                self.settlements.push(Settlement {
                    label,
                    stores,
                    exit,
                });
            }
            self.registers.end_inst();
        }
        self.registers.start_inst();
        self.terminator(block, next);
    }

    fn exit_label(&self, exit: Exit) -> DynamicLabel {
        self.exit_labels[self.exits.index(exit)]
    }

    fn align(&mut self) {
        /// The no-operations of one to eight bytes that Intel and AMD recommend.
        const NOPS: [&[u8]; 8] = [
            &[0x90],
            &[0x66, 0x90],
            &[0x0f, 0x1f, 0x00],
            &[0x0f, 0x1f, 0x40, 0x00],
            &[0x0f, 0x1f, 0x44, 0x00, 0x00],
            &[0x66, 0x0f, 0x1f, 0x44, 0x00, 0x00],
            &[0x0f, 0x1f, 0x80, 0x00, 0x00, 0x00, 0x00],
            &[0x0f, 0x1f, 0x84, 0x00, 0x00, 0x00, 0x00, 0x00],
        ];
        while let missing @ 1..=MAX_PADDING = self.ops.offset().0.wrapping_neg() % LOOP_ALIGNMENT {
            self.ops.extend(NOPS[missing.min(NOPS.len()) - 1]);
        }
    }

    fn out_of_line(&mut self) {
        for (label, moves, target) in std::mem::take(&mut self.detours) {
            asm!(self.ops; =>label);
            moves::emit(&mut self.ops, moves);
            asm!(self.ops; jmp =>target);
        }
        for Settlement {
            label,
            stores,
            exit,
        } in std::mem::take(&mut self.settlements)
        {
            asm!(self.ops; =>label);
            stores
                .into_iter()
                .for_each(|(address, index, value)| self.store_by_scratch(address, index, value));
            asm!(self.ops; jmp =>exit);
        }
        for (label, reg, mend, back) in std::mem::take(&mut self.wraps) {
            asm!(self.ops; =>label ; add Rq(reg), mend ; jmp =>back);
        }
        let epilogue = self.ops.new_dynamic_label();
        for (&label, index) in self.exit_labels.iter().zip(0..) {
            asm!(self.ops; =>label ; mov eax, index ; jmp =>epilogue);
        }
        asm!(self.ops; =>epilogue ; mov [arena + FUEL_SLOT], fuel);
        convention::leave(&mut self.ops);
    }

    /// An entry is its target's distance from the table.
    fn jump_tables(&mut self) -> Result<(), Error> {
        for (label, targets) in std::mem::take(&mut self.tables) {
            asm!(self.ops; .align 4 ; =>label);
            let table = self.ops.offset().0 as i32;
            for target in targets {
                let target = self
                    .ops
                    .labels()
                    .resolve_dynamic(target)
                    .map_err(Error::new)?;
                self.ops.push_i32(target.0 as i32 - table);
            }
        }
        Ok(())
    }
}
