//! The meaning of the SSA form, one instruction at a time.

use esojit_ir::code::Label;
use esojit_ir::ssa::{Address, BinOp, BlockId, Function, Inst, Reason, Space, Target, Test, Value};

use crate::memory::Memory;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// By an edge to this label.
    Left(Label),
    /// A guard failed.
    Exited(Label, Reason),
    /// At a poll, once the fuel was gone.
    Yielded(Label),
    /// It neither ended nor polled.
    Unsettled,
    /// It touched memory that is not its own.
    Strayed(Inst),
    /// It divided by zero, or the least word by -1.
    Trapped,
}

struct Evaluator<'a> {
    values: Vec<i64>,
    memory: &'a mut Memory,
    label: Label,
    is_tired: bool,
}

/// Runs `function` for about `blocks` blocks. `visit` sees the state at the start of each.
pub fn run(
    function: &Function,
    memory: &mut Memory,
    blocks: u32,
    visit: &mut dyn FnMut(Label, &Memory),
) -> Stop {
    let values = (0..function.insts.len() as u32)
        .map(|index| function.constant(Value(index)).unwrap_or(0))
        .collect();
    let mut this = Evaluator {
        values,
        memory,
        label: Label(0),
        is_tired: false,
    };
    let mut block = BlockId::ENTRY;
    for count in 0..2 * blocks + 50 {
        (this.label, this.is_tired) = (function[block].label, count >= blocks);
        let owed: Vec<_> = function
            .body(block)
            .filter_map(|(value, inst)| Some((value, inst.as_owed_store()?)))
            .collect();
        let mut settled = this.memory.clone();
        let mut payer = Evaluator {
            values: this.values.clone(),
            memory: &mut settled,
            ..this
        };
        let paid = owed
            .iter()
            .try_for_each(|&(value, store)| payer.execute(value, store));
        visit(this.label, &settled);

        let result = function
            .body(block)
            .try_for_each(|(value, inst)| this.execute(value, inst));
        match result {
            Err(stop @ (Stop::Exited(..) | Stop::Yielded(_))) => {
                *this.memory = settled;
                return paid.err().unwrap_or(stop);
            }
            Err(stop) => return stop,
            Ok(()) => {}
        }
        let terminator = &function[block].terminator;
        let edge = &terminator.edges[match &terminator.test {
            Test::Always => 0,
            Test::NonZero(test) => usize::from(this.get(*test) == 0),
            Test::Switch(value, cases) => cases
                .iter()
                .position(|&case| case == this.get(*value))
                .unwrap_or(cases.len()),
        }];
        block = match edge.target {
            Target::Block(next) => next,
            Target::Label(label) | Target::Computed(label) => return Stop::Left(label),
        };
        let args: Vec<_> = edge.args.iter().map(|&arg| this.get(arg)).collect();
        for (param, arg) in function[block].params.iter().zip(args) {
            this.values[param.index()] = arg;
        }
    }
    Stop::Unsettled
}

impl Evaluator<'_> {
    fn get(&self, value: Value) -> i64 {
        self.values[value.index()]
    }

    fn index(&self, address: Address) -> i128 {
        address.index.map_or(0, |index| i128::from(self.get(index))) + i128::from(address.offset)
    }

    /// The element that lies `ahead` of `address`.
    fn element(&mut self, address: Address, ahead: i128, inst: Inst) -> Result<&mut i64, Stop> {
        let index = self.index(address) + ahead;
        self.memory
            .element(address.space, index)
            .ok_or(Stop::Strayed(inst))
    }

    fn require(&self, holds: bool, reason: Reason) -> Result<i64, Stop> {
        if holds {
            Ok(0)
        } else {
            Err(Stop::Exited(self.label, reason))
        }
    }

    fn execute(&mut self, value: Value, inst: Inst) -> Result<(), Stop> {
        self.values[value.index()] = match inst {
            Inst::Const(_) | Inst::Param => unreachable!("they are in no body"),
            Inst::Binary(BinOp::Div | BinOp::Rem, a, b)
                if (self.get(a), self.get(b)) == (i64::MIN, -1) =>
            {
                return Err(Stop::Trapped);
            }
            Inst::Binary(op, a, b) => op.apply(self.get(a), self.get(b)).ok_or(Stop::Trapped)?,
            Inst::Checked(op, a, b) => {
                let (x, y) = (self.get(a), self.get(b));
                let result = match op {
                    BinOp::Add => x.checked_add(y),
                    BinOp::Sub => x.checked_sub(y),
                    _ => x.checked_mul(y),
                };
                result.ok_or(Stop::Exited(self.label, Reason::Overflow))?
            }
            Inst::Compare(cond, a, b) => cond.holds(self.get(a), self.get(b)).into(),
            Inst::Select(test, a, b) => self.get(if self.get(test) != 0 { a } else { b }),
            Inst::Narrow(a) => (self.get(a) as i32).into(),
            Inst::Turn { index, by, size } => self
                .get(index)
                .wrapping_add(by.into())
                .rem_euclid(size.into()),
            // The high half of a tape's cell is not defined.
            Inst::Load(address) if address.space == Space::Tape => {
                *self.element(address, 0, inst)? ^ i64::from(value.0) << 32
            }
            Inst::Load(address) => *self.element(address, 0, inst)?,
            Inst::Store(address, stored) => {
                *self.element(address, 0, inst)? = self.get(stored);
                0
            }
            Inst::Join(..) | Inst::Exact(..) | Inst::Low(_) | Inst::High(_) => {
                unreachable!("sizes have been chosen")
            }
            Inst::Divide {
                is_remainder,
                operands,
            } => {
                let [upper, lower, divisor] = operands.map(|it| u128::from(self.get(it) as u64));
                if upper >= divisor {
                    return Err(Stop::Trapped);
                }
                let dividend = upper << 64 | lower;
                (if is_remainder {
                    dividend % divisor
                } else {
                    dividend / divisor
                }) as i64
            }
            Inst::Call {
                routine, operands, ..
            } => {
                let words = operands.map(|it| self.get(it));
                self.memory.integers.call(routine, words)
            }
            Inst::Second(_) => self.memory.integers.last_high,
            Inst::Owe(..) => 0,
            Inst::Guard(test, reason) => self.require(self.get(test) != 0, reason)?,
            Inst::Within {
                value,
                min,
                max,
                reason,
            } => self.require((min..=max).contains(&self.get(value)), reason)?,
            Inst::Gap {
                low,
                high,
                gap,
                reason,
            } => self.require(
                self.get(low).wrapping_add(gap.into()) <= self.get(high),
                reason,
            )?,
            Inst::Poll(_) if self.is_tired => return Err(Stop::Yielded(self.label)),
            Inst::Poll(_) => 0,
            Inst::Scan {
                from,
                stride,
                cond,
                operand,
                limit,
            } => {
                // A vector scan may read all that the limit allows.
                let (operand, limit, mut count) = (self.get(operand), self.get(limit) as u64, None);
                for step in 0..limit {
                    let element =
                        *self.element(from, i128::from(step) * i128::from(stride), inst)?;
                    let element = if from.space == Space::Tape {
                        (element as i32).into()
                    } else {
                        element
                    };
                    count = count.or((!cond.holds(element, operand)).then_some(step));
                }
                count.unwrap_or(limit) as i64
            }
            Inst::Seek {
                space,
                from,
                stride,
            } => {
                let mut index = i128::from(self.get(from)) + i128::from(stride);
                while self
                    .memory
                    .cell_or_margin(space, index)
                    .ok_or(Stop::Strayed(inst))?
                    != 0
                {
                    index += i128::from(stride);
                }
                index as i64
            }
            Inst::Pour { from, to, count } => {
                let (count, is_stack) = (
                    self.get(count) as u64,
                    matches!(from.space, Space::Stack(_)),
                );
                let read = |step| {
                    self.element(from, if is_stack { -1 - step } else { step }, inst)
                        .map(|it| *it)
                };
                let words = (0..count)
                    .map(i128::from)
                    .map(read)
                    .collect::<Result<Vec<_>, _>>()?;
                if from.space == to.space
                    && (self.index(to) - self.index(from)).abs() < count.into()
                {
                    return Err(Stop::Strayed(inst));
                }
                for (word, step) in words.into_iter().zip(0..) {
                    *self.element(to, step, inst)? = word;
                }
                0
            }
        };
        Ok(())
    }
}
