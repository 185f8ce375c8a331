//! The careful evaluator: it runs a block step by step. This is the meaning that the faster tiers
//! keep.

use esojit_ir::code::{
    Arithmetic, Block, BlockEnd, Fault, Format, Label, Need, Op, Probe, Reading, Var,
};
use esojit_ir::fragment::Experience;
use esojit_ir::integer::{Habits, Int, Size};
use esojit_ir::layout::RECORD_BITS;
use esojit_ir::ssa::Range;

use super::{cost, report};
use crate::runtime::{Runtime, Stop};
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
    /// The array cells that the last block reached by computed addresses.
    pub computed_addresses: Vec<u32>,
    /// What the last block has shown of its integers: of all, or only from the first past a word
    /// on.
    pub experience: Vec<Experience>,
}

/// The operand that lies `depth` below the top.
#[inline]
fn peek(runtime: &Runtime, depth: usize) -> Int {
    runtime.arena.operands[runtime.arena.operands.len() - 1 - depth]
}

#[inline]
fn pop(runtime: &mut Runtime) -> Int {
    runtime.arena.operands.pop().expect("blocks are verified")
}

/// Runs a probe that gives nothing.
#[cold]
fn traps(probe: Probe, runtime: &mut Runtime) -> bool {
    match probe {
        Probe::Count { commands, .. } => {
            let steps = runtime.arena.variable(Var::STEPS);
            let left = Some(*steps - i64::from(commands)).filter(|&left| left >= 0);
            left.map(|left| *steps = left).is_none()
        }
        Probe::Refund(commands) => {
            *runtime.arena.variable(Var::STEPS) +=
                Probe::refunded(commands, peek(runtime, 0) != Int::word(0));
            false
        }
        Probe::Trap(_) => pop(runtime) != Int::word(0),
        Probe::Expect(list, _) => runtime.length(list) == 0,
        Probe::Pointer | Probe::CellAt(_) => false,
    }
}

impl<'a> Careful<'a> {
    pub const fn new(source: &'a Source) -> Self {
        Self {
            source,
            computed_addresses: Vec::new(),
            experience: Vec::new(),
        }
    }

    /// Runs `block` from its step `first` on. With `is_watched`, it notes every operation's experience.
    pub fn run(
        &mut self,
        block: &Block,
        first: usize,
        is_watched: bool,
        runtime: &mut Runtime,
    ) -> Result<Next, Stop> {
        *runtime.arena.fuel() -= cost::CAREFUL_STEP * (block.ops.len() as i64 + 1);
        match self.run_steps(block, first..block.ops.len(), is_watched, runtime)? {
            Some(need) => Ok(Next::Short(need)),
            None => Self::end(block, runtime),
        }
    }

    /// Runs some `steps` of it. Returns the length test that has left it early, if one has.
    pub fn run_steps(
        &mut self,
        block: &Block,
        steps: std::ops::Range<usize>,
        is_watched: bool,
        runtime: &mut Runtime,
    ) -> Result<Option<Need>, Stop> {
        self.computed_addresses.clear();
        self.experience.clear();
        for (&(op, position), at) in block.ops[steps.clone()].iter().zip(steps) {
            if at % STEPS_PER_CHECK == STEPS_PER_CHECK - 1 {
                runtime.watch.check()?;
            }
            let result = match op {
                Op::Const(number) => Int::word(number),
                Op::Dup => peek(runtime, 0),
                Op::Swap => {
                    let operands = &mut runtime.arena.operands;
                    operands.swap_remove(operands.len() - 2)
                }
                Op::Apply(arithmetic) => {
                    let (x, y) = (peek(runtime, 1), peek(runtime, 0));
                    if matches!(arithmetic, Arithmetic::ExactDiv | Arithmetic::ExactRem)
                        && y == Int::word(0)
                    {
                        return Err(Stop::Fault(Fault::DivisionByZero, position));
                    }
                    let result = runtime.apply(arithmetic, x, y)?;
                    if is_watched || (x.high | y.high | result.high) != 0 || x.low == i64::MIN {
                        self.note_operation(at, arithmetic, [x, y, result], runtime);
                    }
                    let operands = &mut runtime.arena.operands;
                    operands.truncate(operands.len() - 2);
                    result
                }
                Op::Narrow => Int::word((pop(runtime).low as i32).into()),
                Op::Get(var) => Int::word(*runtime.arena.variable(var)),
                Op::Cell => Int::word(runtime.cell()),
                Op::Load => Int::word(*self.addressed(block, at, runtime)?),
                Op::Pop(list) => {
                    let value = runtime.pop(list).unwrap_or_default();
                    if value.size() > Size::Word {
                        self.note_result(at, value, runtime);
                    }
                    value
                }
                Op::Read(reading) => {
                    let value = runtime.read(reading)?;
                    let is_odd = value.size() > Size::Word || value.low == i64::MIN;
                    if is_odd && reading == Reading::Integer {
                        self.note_result(at, value, runtime);
                    }
                    value
                }
                Op::Need(need) if runtime.length(need.list) < need.count.into() => {
                    return Ok(Some(need));
                }
                Op::Probe(Probe::Pointer) => Int::word(runtime.arena.pointer() as i64),
                Op::Probe(Probe::CellAt(index)) => {
                    Int::word(runtime.cell_at(index as usize).unwrap_or(0))
                }
                _ => {
                    self.effect(block, at, runtime)?;
                    continue;
                }
            };
            runtime.arena.operands.push(result);
        }
        Ok(None)
    }

    /// Runs the end of a block whose steps are done.
    pub fn end(block: &Block, runtime: &mut Runtime) -> Result<Next, Stop> {
        match block.end {
            (BlockEnd::Jump(next), _) => Ok(Next::Label(next)),
            (BlockEnd::Branch(nonzero, zero), _) => Ok(Next::Branch(
                [nonzero, zero],
                (pop(runtime) == Int::word(0)).into(),
            )),
            (BlockEnd::Goto, _) => Ok(Next::Label(Label(pop(runtime).low as u64))),
            (BlockEnd::Halt, _) => Err(Stop::Exit(runtime.low_word(peek(runtime, 0))? as u8)),
            (BlockEnd::Fail(fault), position) => Err(Stop::Fault(fault, position)),
        }
    }

    fn note_result(&mut self, at: usize, value: Int, runtime: &Runtime) {
        self.experience.push(Experience {
            step: at as u32,
            habits: Habits::of_result(runtime.arena.integers.sample(value)),
            power: None,
        });
    }

    #[cold]
    fn note_operation(
        &mut self,
        at: usize,
        arithmetic: Arithmetic,
        values: [Int; 3],
        runtime: &Runtime,
    ) {
        let Some(routine) = arithmetic.routine() else {
            return;
        };
        let [x, y, result] = values.map(|it| runtime.arena.integers.sample(it));
        let power = y
            .double
            .filter(|&it| routine.divides() && it > 0 && it.count_ones() == 1);
        self.experience.push(Experience {
            step: at as u32,
            habits: Habits::of(routine, x, y, result),
            power: power.map(|it| it.trailing_zeros() as u8),
        });
    }

    #[inline]
    fn effect(&mut self, block: &Block, at: usize, runtime: &mut Runtime) -> Result<(), Stop> {
        let (op, position) = block.ops[at];
        match op {
            Op::Drop => _ = pop(runtime),
            Op::Set(var) => *runtime.arena.variable(var) = pop(runtime).low,
            Op::SetCell => {
                let value = pop(runtime);
                runtime.set_cell(value.low);
            }
            Op::Move(by) => runtime
                .move_pointer(by)?
                .map_err(|fault| Stop::Fault(fault, position))?,
            Op::Turn { by, size } => runtime.turn_ring(by, size),
            Op::Reset(size) => {
                *runtime.arena.fuel() -= i64::from(size);
                runtime.reset_ring(size)?;
            }
            Op::Store => {
                let value = peek(runtime, 1);
                *self.addressed(block, at, runtime)? = value.low;
                pop(runtime);
            }
            Op::Push(list) => runtime.push(list, false)?,
            Op::Unpop(list) => runtime.push(list, true)?,
            Op::Write(format) => {
                let value = peek(runtime, 0);
                let is_whole = matches!(format, Format::Char | Format::Decimal);
                if is_whole
                    && value
                        .as_word()
                        .is_none_or(|word| !Range::signed(RECORD_BITS).contains(word))
                {
                    self.experience.push(Experience {
                        step: at as u32,
                        habits: Habits::NONE,
                        power: None,
                    });
                }
                runtime.write(format, value)?;
                pop(runtime);
            }
            Op::Report(index) => report::write(
                &block.reports[index as usize],
                position,
                self.source,
                runtime,
            )?,
            Op::Probe(probe) if traps(probe, runtime) => return Err(Stop::Trap(Some(probe))),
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
        let address = pop(runtime).low;
        let cell = usize::try_from(address)
            .ok()
            .and_then(|address| runtime.arena.cells().get_mut(address));
        let cell = cell.ok_or(Stop::BadAddress(address, block.ops[at].1))?;
        if !matches!(block.ops[at - 1].0, Op::Const(_)) {
            self.computed_addresses.push(address as u32);
        }
        Ok(cell)
    }
}
