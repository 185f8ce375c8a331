//! The careful evaluator: it runs a block step by step. This is the meaning that the faster tiers
//! keep.

use esojit_ir::code::{Arithmetic, Block, BlockEnd, Fault, Label, Need, Op};

use super::{cost, report};
use crate::runtime::{Int, Runtime, Stop};
use crate::source::Source;

/// A block that is longer than this many steps looks at the limits on its way.
const STEPS_PER_CHECK: usize = 1 << 14;

/// Where a block went.
pub enum Next {
    Label(Label),
    /// To one side of a branch.
    Branch([Label; 2], usize),
    /// Out early, since a list was too short.
    Short(Need),
}

pub struct Careful<'a> {
    source: &'a Source,
    operands: Vec<Int>,
    /// The array cells that the last block reached by computed addresses.
    pub computed_addresses: Vec<u32>,
}

impl<'a> Careful<'a> {
    pub const fn new(source: &'a Source) -> Self {
        Self {
            source,
            operands: Vec::new(),
            computed_addresses: Vec::new(),
        }
    }

    #[inline]
    fn pop(&mut self) -> Int {
        self.operands.pop().expect("blocks are verified")
    }

    pub fn run(&mut self, block: &Block, runtime: &mut Runtime) -> Result<Next, Stop> {
        self.computed_addresses.clear();
        let mut spent = cost::CAREFUL_STEP * (block.ops.len() as i64 + 1);
        for (at, &(op, position)) in block.ops.iter().enumerate() {
            if at % STEPS_PER_CHECK == STEPS_PER_CHECK - 1 {
                runtime.watch.check()?;
            }
            let fault = |fault| Stop::Fault(fault, position);
            let result = match op {
                Op::Const(number) => Int::Small(number),
                Op::Dup => runtime.duplicate(&self.operands[self.operands.len() - 1])?,
                Op::Swap => self.operands.swap_remove(self.operands.len() - 2),
                Op::Apply(arithmetic) => {
                    let (y, x) = (self.pop(), self.pop());
                    if matches!(arithmetic, Arithmetic::ExactDiv | Arithmetic::ExactRem)
                        && y.is_zero()
                    {
                        return Err(fault(Fault::DivisionByZero));
                    }
                    spent += ((x.bulk() + 1) * (y.bulk() / 64 + 1)) as i64 - 1;
                    runtime.apply(arithmetic, x, y)?
                }
                Op::Narrow => Int::Small((self.pop().word() as i32).into()),
                Op::Get(var) => Int::Small(*runtime.arena.variable(var)),
                Op::Cell => Int::Small(runtime.cell()),
                Op::Load => Int::Small(*self.addressed(block, at, runtime)?),
                Op::Pop(list) => {
                    let value = runtime.pop(list);
                    spent += value.bulk() as i64;
                    value
                }
                Op::Read(reading) => runtime.read(reading)?,
                Op::Need(need) if runtime.length(need.list) < need.count.into() => {
                    *runtime.arena.fuel() -= spent;
                    return Ok(Next::Short(need));
                }
                _ => {
                    self.effect(block, at, runtime)?;
                    continue;
                }
            };
            self.operands.push(result);
        }
        *runtime.arena.fuel() -= spent;
        match block.end {
            (BlockEnd::Jump(next), _) => Ok(Next::Label(next)),
            (BlockEnd::Branch(nonzero, zero), _) => {
                Ok(Next::Branch([nonzero, zero], self.pop().is_zero().into()))
            }
            (BlockEnd::Goto, _) => Ok(Next::Label(Label(self.pop().word() as u64))),
            (BlockEnd::Halt, _) => Err(Stop::Exit(self.pop().word() as u8)),
            (BlockEnd::Fail(fault), position) => Err(Stop::Fault(fault, position)),
        }
    }

    #[inline]
    fn effect(&mut self, block: &Block, at: usize, runtime: &mut Runtime) -> Result<(), Stop> {
        let (op, position) = block.ops[at];
        match op {
            Op::Drop => drop(self.pop()),
            Op::Set(var) => *runtime.arena.variable(var) = self.pop().word(),
            Op::SetCell => runtime.set_cell(self.pop().word()),
            Op::Move(by) => runtime
                .move_pointer(by)?
                .map_err(|fault| Stop::Fault(fault, position))?,
            Op::Turn { by, size } => runtime.turn_ring(by, size),
            Op::Reset(size) => {
                *runtime.arena.fuel() -= i64::from(size);
                runtime.reset_ring(size)?;
            }
            Op::Store => {
                let cell = self.addressed(block, at, runtime)?;
                *cell = self.pop().word();
            }
            Op::Push(list) => runtime.push(list, self.pop())?,
            Op::Unpop(list) => runtime.unpop(list, self.pop())?,
            Op::Write(format) => runtime.write(format, &self.pop())?,
            Op::Report(index) => {
                report::write(
                    &block.reports[index as usize],
                    position,
                    self.source,
                    &self.operands,
                    runtime,
                )?;
            }
            _ => {}
        }
        Ok(())
    }

    /// The array cell whose address the step at `at` pops.
    fn addressed<'r>(
        &mut self,
        block: &Block,
        at: usize,
        runtime: &'r mut Runtime,
    ) -> Result<&'r mut i64, Stop> {
        let address = self.pop().word();
        let cell = usize::try_from(address)
            .ok()
            .and_then(|address| runtime.arena.cells().get_mut(address));
        let cell = cell.ok_or(Stop::Fault(Fault::Address, block.ops[at].1))?;
        if !matches!(block.ops[at - 1].0, Op::Const(_)) {
            self.computed_addresses.push(address as u32);
        }
        Ok(cell)
    }
}
