//! Makes the block of a version: what is left of an interpreter's statements, once all is done that
//! follows from the known variables and from the guest's code.
//!
//! ```text
//! 30: pc += 1; if [pc] = '+' goto 37 ...        with pc = 1007, [1008] = '+', [1009] = '+'
//! 37: [p] += 1; goto 30                    →    [p] += 1; [p] += 1; ...
//! ```
//!
//! A cell whose load is folded is *frozen*. A store that may reach one has a computed address, even if
//! that is known, so that fast code tests it.
//!
//! Under a debugger a block counts all its commands first, and a statement with a trap is left to the
//! debugger. So a block traps only at its start.

use esojit_ir::code::Arithmetic::{Add, AtLeast, Equal, Less, Mul, Sub};
use esojit_ir::code::{Arithmetic, Block, BlockBuilder, BlockEnd, Label, Op, Position, Probe};

use super::memory::Memory;
use super::sandbox::{Statement, Statements};
use super::versions::{BEYOND, Kind, Known, Versions};
use crate::runtime::on_words;

/// A block ends once it has this many steps, or has gone through this many statements.
const MAX_STEPS: usize = 384;
const MAX_STATEMENTS: usize = 1 << 15;
/// Once this many steps have been gone through with no poll between, every block is one statement.
const MAX_WORK: usize = 1 << 23;

/// Where a known number comes from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Origin {
    Literal,
    Counter,
    Other,
}

#[derive(Clone, Copy)]
enum Operand {
    /// It takes no place on the operand stack.
    Known(i64, Origin),
    /// The stack holds 0 or 1, which stands for the first of these or the second.
    Either([i64; 2]),
    Unknown,
}

pub struct Specialiser<'a, 'f> {
    pub statements: &'a mut Statements<'f>,
    pub versions: &'a mut Versions,
    pub memory: &'a mut Memory,
    pub variables: &'a [u32],
    pub cells: &'a [i64],
    /// How many steps of the interpreter have been gone through.
    pub work: &'a mut usize,
}

/// A block as far as it has got.
#[derive(Default)]
struct Draft {
    ops: Vec<(Op, Position)>,
    position: Position,
    operands: Vec<Operand>,
    known: Known,
    has_read: bool,
    /// Under a debugger, how many commands it stands for.
    commands: i32,
}

/// Tells when a run comes back to a place of the guest, by Brent's method.
#[derive(Default)]
struct Lap {
    count: usize,
    mark: Option<(u32, Option<i64>)>,
}

impl Lap {
    fn is_over(&mut self, statement: u32, known: &Known, work: usize) -> bool {
        let place = Some((statement, known.get(0)));
        self.count += 1;
        let is_over = self.mark == place || self.count > MAX_STATEMENTS || work > MAX_WORK;
        if self.count.is_power_of_two() {
            self.mark = place;
        }
        is_over
    }
}

fn as_statement(number: i64) -> u32 {
    number.try_into().unwrap_or(BEYOND)
}

impl Draft {
    fn emit(&mut self, ops: impl IntoIterator<Item = Op>) {
        self.ops
            .extend(ops.into_iter().map(|op| (op, self.position)));
    }

    /// Makes the top of the stack `operand` itself.
    fn realise(&mut self, operand: Operand) {
        match operand {
            Operand::Known(number, _) => self.emit([Op::Const(number)]),
            Operand::Either([0, 1]) | Operand::Unknown => {}
            Operand::Either([a, b]) => self.emit([
                Op::Const(b.wrapping_sub(a)),
                Op::Apply(Mul),
                Op::Const(a),
                Op::Apply(Add),
            ]),
        }
    }

    /// The same for the top two.
    fn realise_both(&mut self, lower: Operand, upper: Operand) {
        if let Operand::Known(..) = upper {
            self.realise(lower);
            return self.realise(upper);
        }
        self.realise(upper);
        match lower {
            Operand::Either([0, 1]) | Operand::Unknown => return,
            Operand::Either(_) => self.emit([Op::Swap]),
            Operand::Known(..) => {}
        }
        self.realise(lower);
        self.emit([Op::Swap]);
    }

    fn apply(&mut self, arithmetic: Arithmetic, x: Operand, y: Operand) -> Option<Operand> {
        let of = |x, y| on_words(arithmetic, x, y);
        Some(match (x, y) {
            (Operand::Known(x, from), Operand::Known(y, other)) => {
                Operand::Known(of(x, y)?, from.max(other))
            }
            (Operand::Either([a, b]), Operand::Known(y, _)) => {
                Operand::Either([of(a, y)?, of(b, y)?])
            }
            (Operand::Known(x, _), Operand::Either([a, b])) => {
                Operand::Either([of(x, a)?, of(x, b)?])
            }
            _ => {
                self.realise_both(x, y);
                self.emit([Op::Apply(arithmetic)]);
                if arithmetic == Equal {
                    Operand::Either([0, 1])
                } else {
                    Operand::Unknown
                }
            }
        })
    }

    /// Ends with a jump to `first` plus the top operand, or plus [`BEYOND`] if that does not fit.
    fn go_by_top(&mut self, first: Label) -> BlockEnd {
        use Op::{Apply, Const, Dup, Swap};
        let beyond = i64::from(BEYOND);
        self.emit([
            Dup,
            Dup,
            Const(0),
            Apply(AtLeast),
            Swap,
            Const(beyond),
            Apply(Less),
            Apply(Mul),
        ]);
        self.emit([
            Swap,
            Const(beyond),
            Apply(Sub),
            Apply(Mul),
            Const(first.0 as i64 + beyond),
            Apply(Add),
        ]);
        BlockEnd::Goto
    }
}

impl Specialiser<'_, '_> {
    /// The block at `label`, unless the run is out of time.
    pub fn block(&mut self, label: Label, mut out: BlockBuilder) -> Option<Block> {
        let (statement, known) = self.versions.state(label);
        let first = self.statements.get(Label(statement.into()))?;
        let position = first.block.position();
        let mut draft = Draft {
            known,
            position,
            ..Draft::default()
        };
        let end = if self.versions.is_lost(label) {
            // It is never run, and only the careful evaluator would.
            draft.emit([Op::Const(0)]);
            BlockEnd::Halt
        } else if first.has_trap {
            draft.emit([Op::Const(1), Op::Probe(Probe::Trap(0)), Op::Const(0)]);
            BlockEnd::Halt
        } else if draft.known.get(0).is_none() {
            self.store_uncarried(&mut draft);
            draft.emit([Op::Const(self.variables[0].into()), Op::Load]);
            let first = self
                .versions
                .label(Kind::AnyCounter(statement), draft.known.clone());
            draft.go_by_top(first)
        } else {
            self.follow(statement, &mut draft)?
        };
        if draft.commands > 0 {
            draft.ops.insert(
                0,
                (
                    Op::Probe(Probe::Count {
                        commands: draft.commands,
                        note: 0,
                    }),
                    position,
                ),
            );
        }
        for (op, position) in draft.ops {
            out.command(position);
            out.emit([op]);
        }
        out.command(draft.position);
        Some(out.end(end))
    }

    /// Goes through statements for as long as it is known which is next.
    fn follow(&mut self, mut statement: u32, draft: &mut Draft) -> Option<BlockEnd> {
        let mut lap = Lap::default();
        loop {
            let (end, next) = self.statement(statement, draft)?;
            let is_long =
                draft.ops.len() > MAX_STEPS || draft.has_read || draft.known.get(0).is_none();
            match next {
                _ if end != BlockEnd::Goto => {
                    draft.realise(next);
                    return Some(end);
                }
                Operand::Known(next, _)
                    if !is_long
                        && !self.has_trap(as_statement(next))?
                        && !lap.is_over(as_statement(next), &draft.known, *self.work) =>
                {
                    statement = as_statement(next);
                    continue;
                }
                _ => self.store_uncarried(draft),
            }
            let mut onward = |next| self.past_the_known(as_statement(next), draft.known.clone());
            return Some(match next {
                Operand::Known(next, _) => {
                    let (next, toll) = onward(next)?;
                    draft.commands += toll;
                    BlockEnd::Jump(next)
                }
                Operand::Either([zero, one]) => {
                    let (one, zero) = (onward(one)?, onward(zero)?);
                    let (commands, refund) = Probe::for_ways(one.1, zero.1);
                    draft.commands += commands;
                    draft.emit(refund.map(Op::Probe));
                    BlockEnd::Branch(one.0, zero.0)
                }
                Operand::Unknown => {
                    let first = self.versions.label(Kind::AnyStatement, draft.known.clone());
                    draft.go_by_top(first)
                }
            });
        }
    }

    /// The version of the first statement from this one on that leaves something to do. So all ways to
    /// one instruction of the guest get one label. The second is how many commands lie before it.
    fn past_the_known(&mut self, mut statement: u32, mut known: Known) -> Option<(Label, i32)> {
        let mut lap = Lap::default();
        let (mut draft, mut commands) = (Draft::default(), 0);
        while known.get(0).is_some()
            && !self.has_trap(statement)?
            && !lap.is_over(statement, &known, *self.work)
        {
            draft.known.clone_from(&known);
            match self.statement(statement, &mut draft)? {
                (BlockEnd::Goto, Operand::Known(next, _))
                    if draft.ops.is_empty()
                        && draft.known.iter().all(|it| self.versions.is_carried(it.0)) =>
                {
                    (statement, commands) = (as_statement(next), draft.commands);
                    std::mem::swap(&mut known, &mut draft.known);
                }
                _ => break,
            }
        }
        Some((
            self.versions.label(Kind::Settled(statement), known),
            commands,
        ))
    }

    fn has_trap(&mut self, statement: u32) -> Option<bool> {
        Some(self.statements.has_probes() && self.statements.get(Label(statement.into()))?.has_trap)
    }

    fn store_uncarried(&self, draft: &mut Draft) {
        let uncarried: Vec<_> = draft
            .known
            .iter()
            .filter(|it| !self.versions.is_carried(it.0))
            .collect();
        for (variable, value) in uncarried {
            draft.emit([
                Op::Const(value),
                Op::Const(self.variables[usize::from(variable)].into()),
                Op::Store,
            ]);
            draft.known.set(variable, None);
        }
    }

    /// Adds what is left of one statement. Returns its end, and the operand of that.
    fn statement(&mut self, statement: u32, draft: &mut Draft) -> Option<(BlockEnd, Operand)> {
        let Statement {
            block, commands, ..
        } = &*self.statements.get(Label(statement.into()))?;
        draft.commands += commands;
        *self.work += block.ops.len();
        for &(op, position) in &block.ops {
            draft.position = position;
            let result = match op {
                Op::Const(number) => Operand::Known(number, Origin::Literal),
                Op::Apply(arithmetic) => {
                    let (y, x) = (draft.operands.pop()?, draft.operands.pop()?);
                    draft.apply(arithmetic, x, y)?
                }
                Op::Load => {
                    let address = draft.operands.pop()?;
                    self.load(address, draft)
                }
                Op::Read(_) => {
                    draft.has_read = true;
                    draft.emit([op]);
                    Operand::Unknown
                }
                Op::Store => {
                    let (address, value) = (draft.operands.pop()?, draft.operands.pop()?);
                    self.store(address, value, draft);
                    continue;
                }
                Op::Write(_) => {
                    let value = draft.operands.pop()?;
                    draft.realise(value);
                    draft.emit([op]);
                    continue;
                }
                _ => unreachable!("an array's statements have no {op:?}"),
            };
            draft.operands.push(result);
        }
        draft.position = block.end.1;
        Some((block.end.0, draft.operands.pop()?))
    }

    /// The cell that `address` is known to be, its number if it is a variable, and how it is known.
    fn cell(&self, address: Operand) -> Option<(u32, Option<u8>, Origin)> {
        let Operand::Known(number, origin) = address else {
            return None;
        };
        let cell = u32::try_from(number)
            .ok()
            .filter(|&it| (it as usize) < self.cells.len())?;
        Some((
            cell,
            self.variables
                .iter()
                .position(|&it| it == cell)
                .map(|at| at as u8),
            origin,
        ))
    }

    fn load(&mut self, address: Operand, draft: &mut Draft) -> Operand {
        let Memory {
            data_loads,
            volatile,
            ..
        } = &*self.memory;
        match self.cell(address) {
            Some((_, Some(variable), _)) if let Some(value) = draft.known.get(variable) => {
                return Operand::Known(
                    value,
                    if variable == 0 {
                        Origin::Counter
                    } else {
                        Origin::Other
                    },
                );
            }
            None | Some((_, Some(_), _) | (_, _, Origin::Literal)) => {}
            Some((.., Origin::Other)) if data_loads.contains(&draft.position) => {}
            Some((cell, _, origin)) if volatile.contains(&cell) => {
                self.memory
                    .data_loads
                    .extend((origin == Origin::Other).then_some(draft.position));
            }
            Some((cell, ..)) => {
                if self.memory.frozen.insert(cell) {
                    self.memory.unmarked.push(cell);
                }
                return Operand::Known(self.cells[cell as usize], Origin::Other);
            }
        }
        draft.realise(address);
        draft.emit([Op::Load]);
        Operand::Unknown
    }

    fn store(&mut self, address: Operand, value: Operand, draft: &mut Draft) {
        let cell = self.cell(address);
        if let Some((_, Some(variable), _)) = cell {
            if let Operand::Known(number, _) = value {
                return draft.known.set(variable, Some(number));
            }
            draft.known.set(variable, None);
        }
        draft.realise_both(value, address);
        match cell {
            Some((cell, None, _)) if self.memory.frozen.contains(&cell) => {
                draft.emit([Op::Const(0), Op::Apply(Add)]);
            }
            Some((cell, None, _)) => {
                self.memory.volatile.insert(cell);
                self.memory.named.insert(cell);
            }
            _ => {}
        }
        draft.emit([Op::Store]);
    }
}
