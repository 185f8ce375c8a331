//! Lowers one block of the command level to a fragment, by running it symbolically.

mod input;
mod integers;
mod lists;

use super::{Assumptions, Experience, Stretch};
use crate::build::Transaction;
use crate::code::{self, Arithmetic, BlockEnd, Format, Label, ListId, Machine, Op, Probe};
use crate::layout;
use crate::passes::count_steps;
use crate::ssa::{
    Address, BinOp, Cond, Edge, Function, Inst, Range, Reason, Space, Target, Terminator, Test,
    Value,
};

/// A block that needs more values than this is left to the careful evaluator.
const MAX_VALUES: usize = layout::REGISTER_COUNT as usize / 4;
/// A computed label with at most this many possible values becomes a switch.
const MAX_GOTO_CASES: i64 = 16;

/// The fragment of `block`, unless it has a step that only the careful evaluator does.
pub fn lower(
    label: Label,
    block: &code::Block,
    machine: &Machine,
    assumptions: &mut Assumptions,
) -> Option<Function> {
    let mut out = Transaction::new(block.ops.len().min(MAX_VALUES) / 2 + 16);
    out.assumes_long_queues = !assumptions.caution(label).plain;
    let mut this = Lowering {
        out,
        machine,
        assumptions,
        operands: Vec::new(),
        moved: Moves::default(),
        grown: Vec::new(),
        held: Vec::new(),
        experience: None,
        follows_constant: false,
        refund: 0,
    };
    let mut cut = None;
    let experience = this
        .assumptions
        .experience
        .get(&label)
        .map_or(&[][..], Vec::as_slice);
    let mut experience = experience.iter().copied().peekable();
    for (&(op, _), step) in block.ops.iter().zip(0..) {
        this.experience = experience.next_if(|it| it.step == step);
        match op {
            Op::Need(need) if this.assumptions.failed_needs.contains(&need.enough) => {
                cut = Some(need);
                break;
            }
            _ => this
                .step(op)
                .filter(|()| this.out.builder.function.insts.len() < MAX_VALUES)?,
        }
        this.follows_constant = matches!(op, Op::Const(_));
    }
    this.release_held();
    let terminator = match cut {
        Some(need) => this.branch_on(need),
        None => this.end(label, block.end.0)?,
    };
    this.settle_pointer();
    this.check_room();
    let mut out = this.out;
    if assumptions.counters.is_some() {
        let stretch = Stretch {
            label,
            until: cut.map(|need| need.enough),
        };
        let counter = Address::slot(Space::Var, assumptions.counter(stretch)?);
        let before = out.load(counter);
        let after = out.builder.binary_by(BinOp::Add, before, 1);
        out.store(counter, after);
    }
    Some(out.finish(label, terminator))
}

/// The tape pointer's moves since it was last brought up to date.
#[derive(Default)]
struct Moves {
    net: i32,
    leftmost: i32,
}

struct Lowering<'a> {
    out: Transaction,
    machine: &'a Machine,
    assumptions: &'a Assumptions,
    operands: Vec<Value>,
    /// That of the block's [`Probe::Refund`], or 0.
    refund: i64,
    moved: Moves,
    /// The lists that were pushed onto. Only what stays on them needs room.
    grown: Vec<ListId>,
    /// The words that have been pushed onto stacks, and that a later step may still pop before they
    /// cost any instruction.
    held: Vec<(ListId, Value)>,
    /// What has been seen of the present step.
    experience: Option<Experience>,
    /// Whether the step before it was a constant.
    follows_constant: bool,
}

const fn pointer(slot: u32) -> Address {
    Address::slot(Space::Pointer, slot)
}

const fn variable(var: code::Var) -> Address {
    Address::slot(Space::Var, layout::var(var))
}

impl Lowering<'_> {
    fn step(&mut self, op: Op) -> Option<()> {
        let result = match op {
            Op::Const(number) => self.out.builder.constant(number),
            Op::Dup => *self.operands.last()?,
            Op::Swap => self.operands.remove(self.operands.len().checked_sub(2)?),
            Op::Apply(arithmetic) => {
                let (y, x) = (self.operands.pop()?, self.operands.pop()?);
                self.apply_exactly(arithmetic, x, y)
                    .unwrap_or_else(|| self.apply(arithmetic, x, y))
            }
            Op::Narrow => self.out.emit(Inst::Narrow(self.operands.pop()?)),
            Op::Get(var) => self.out.load(variable(var)),
            Op::Cell | Op::Load => {
                let address = self.address(op)?;
                self.out.load(address)
            }
            Op::Pop(list) => self.pop(list),
            Op::Read(reading) => self.read(reading),
            Op::Probe(Probe::Pointer) => {
                self.settle_pointer();
                self.out.load(pointer(layout::POINTER))
            }
            Op::Probe(Probe::CellAt(index)) if *self.machine == Machine::Tape => {
                let (index, last) = (
                    self.out.builder.constant(index.into()),
                    self.bound(layout::TAPE_LAST),
                );
                let is_beyond = self.out.emit(Inst::Compare(Cond::Lt, last, index));
                let nearest = self.out.emit(Inst::Select(is_beyond, last, index));
                let (cell, zero) = (
                    self.out.load(Address::at(Space::Tape, nearest, 0)),
                    self.out.builder.constant(0),
                );
                self.out.emit(Inst::Select(is_beyond, zero, cell))
            }
            Op::Probe(Probe::CellAt(index)) => self.out.load(Address::slot(Space::Cells, index)),
            _ => return self.effect(op),
        };
        self.operands.push(result);
        Some(())
    }

    fn effect(&mut self, op: Op) -> Option<()> {
        match op {
            Op::Drop => drop(self.operands.pop()),
            Op::Set(var) => self.out.store(variable(var), self.operands.pop()?),
            Op::Forget(var) => self.out.forget(variable(var)),
            Op::SetCell | Op::Store => {
                let address = self.address(op)?;
                self.out.store(address, self.operands.pop()?);
            }
            Op::Move(by) => {
                self.moved.net = self.moved.net.checked_add(by)?;
                self.moved.leftmost = self.moved.leftmost.min(self.moved.net);
            }
            Op::Turn { by, size } => {
                let index = self.out.load(pointer(layout::POINTER));
                let turned = self.out.emit(Inst::Turn { index, by, size });
                self.out.store(pointer(layout::POINTER), turned);
            }
            Op::Need(need) => self.need(need),
            Op::Push(list) | Op::Unpop(list) => {
                let value = self.operands.pop()?;
                self.push(list, value, op == Op::Unpop(list));
            }
            Op::Write(format) => {
                let value = self.operands.pop()?;
                self.write(format, value);
            }
            // The guard comes once the fragment is whole, so that loops can still be closed.
            Op::Probe(Probe::Count { commands, .. }) => {
                let commands = self.out.builder.constant(commands.into());
                count_steps::pay(&mut self.out, commands);
            }
            Op::Probe(Probe::Trap(_)) => {
                let passes = self
                    .out
                    .builder
                    .compare_with(Cond::Eq, self.operands.pop()?, 0);
                self.out.emit(Inst::Guard(passes, Reason::Trap));
            }
            Op::Probe(Probe::Refund(commands)) => self.refund = commands.into(),
            // Every pop is guarded.
            Op::Probe(Probe::Expect(..)) => {}
            _ => return None,
        }
        Some(())
    }

    fn apply(&mut self, arithmetic: Arithmetic, x: Value, y: Value) -> Value {
        let (x, y) = (self.as_word(x), self.as_word(y));
        let inst = match arithmetic {
            Arithmetic::Add => Inst::Binary(BinOp::Add, x, y),
            Arithmetic::Sub => Inst::Binary(BinOp::Sub, x, y),
            Arithmetic::Mul => Inst::Binary(BinOp::Mul, x, y),
            Arithmetic::Equal => Inst::Compare(Cond::Eq, x, y),
            Arithmetic::Less => Inst::Compare(Cond::Lt, x, y),
            Arithmetic::AtLeast => Inst::Compare(Cond::Ge, x, y),
            Arithmetic::ExactAdd => Inst::Checked(BinOp::Add, x, y),
            Arithmetic::ExactSub => Inst::Checked(BinOp::Sub, x, y),
            Arithmetic::ExactMul => Inst::Checked(BinOp::Mul, x, y),
            Arithmetic::ExactDiv | Arithmetic::ExactRem => {
                self.out.emit(Inst::Guard(y, Reason::Divisor));
                if self.out.builder.range(y).contains(-1) {
                    // In this form it goes if the divisor turns out to be another constant.
                    let negates = self.out.builder.compare_with(Cond::Eq, y, -1);
                    let harmless = self.out.builder.constant(0);
                    let negated = self.out.emit(Inst::Select(negates, x, harmless));
                    self.out.emit(Inst::Within {
                        value: negated,
                        min: i64::MIN + 1,
                        max: i64::MAX,
                        reason: Reason::Overflow,
                    });
                }
                Inst::Binary(
                    if arithmetic == Arithmetic::ExactDiv {
                        BinOp::Div
                    } else {
                        BinOp::Rem
                    },
                    x,
                    y,
                )
            }
        };
        self.out.emit(inst)
    }

    fn bound(&mut self, slot: u32) -> Value {
        self.out.load(Address::slot(Space::Bound, slot))
    }

    fn gap(&mut self, low: Value, high: Value, gap: i32, reason: Reason) {
        self.out.emit(Inst::Gap {
            low,
            high,
            gap,
            reason,
        });
    }

    /// Moves a pointer, and returns where it was.
    fn advance(&mut self, slot: u32, by: i32) -> Value {
        let before = self.out.load(pointer(slot));
        let after = self.out.builder.binary_by(BinOp::Add, before, by.into());
        self.out.store(pointer(slot), after);
        before
    }

    /// The cell that `op` reads or writes, checked.
    fn address(&mut self, op: Op) -> Option<Address> {
        if matches!(op, Op::Cell | Op::SetCell) {
            self.settle_pointer();
            let space = if *self.machine == Machine::Tape {
                Space::Tape
            } else {
                Space::Cells
            };
            return Some(Address::at(
                space,
                self.out.load(pointer(layout::POINTER)),
                0,
            ));
        }
        let &Machine::Array { cells, .. } = self.machine else {
            return None;
        };
        let value = self.operands.pop()?;
        let window = &self.assumptions.window.cells;
        let may_be_named = self.follows_constant || !self.assumptions.is_unfolded;
        if let Some(number) = self
            .out
            .builder
            .function
            .constant(value)
            .filter(|_| may_be_named)
        {
            let cell = u32::try_from(number).ok().filter(|&cell| cell < cells)?;
            let in_window = window.contains(&cell);
            return Some(if in_window {
                Address::slot(Space::Cells, cell)
            } else {
                Address::slot(Space::Var, layout::HEAP + cell)
            });
        }
        let guard = match window.is_empty() {
            true => Inst::Guard(self.out.builder.constant(0), Reason::Bounds),
            false => Inst::Within {
                value,
                min: window.start.into(),
                max: i64::from(window.end) - 1,
                reason: Reason::Bounds,
            },
        };
        self.out.emit(guard);
        if op == Op::Store && self.assumptions.has_marks {
            let value = self.out.load(Address::at(Space::Marks, value, 0));
            self.out.emit(Inst::Within {
                value,
                min: 0,
                max: 0,
                reason: Reason::Frozen,
            });
        }
        Some(Address::at(Space::Cells, value, 0))
    }

    fn settle_pointer(&mut self) {
        let Moves { net, leftmost } = std::mem::take(&mut self.moved);
        if net == 0 && leftmost == 0 {
            return;
        }
        let before = self.advance(layout::POINTER, net);
        if leftmost < 0 {
            let first = self.out.builder.constant(0);
            self.gap(first, before, -leftmost, Reason::Bounds);
        }
        if net > 0 {
            let last = self.bound(layout::TAPE_LAST);
            self.gap(before, last, net, Reason::Capacity);
        }
    }

    fn write(&mut self, format: Format, value: Value) {
        let record = match format {
            Format::Decimal if self.experience.is_some() => self.spell(value),
            _ => {
                let value = if self.experience.is_some() {
                    self.as_character(value)
                } else {
                    self.as_word(value)
                };
                if matches!(format, Format::Char | Format::Decimal) {
                    let Range { min, max } = Range::signed(layout::RECORD_BITS);
                    self.out.builder.require(value, min, max);
                }
                let shifted =
                    self.out
                        .builder
                        .binary_by(BinOp::Shl, value, layout::RECORD_SHIFT.into());
                self.out
                    .builder
                    .binary_by(BinOp::Add, shifted, layout::record_tag(format))
            }
        };
        let end = self.advance(layout::OUTPUT_END, 1);
        let limit = self.bound(layout::OUTPUT_LIMIT);
        self.gap(end, limit, 1, Reason::Output);
        self.out.store(Address::at(Space::Output, end, 0), record);
    }

    fn branch(&mut self, value: Value, labels: [Label; 2]) -> Terminator {
        let value = self.truth(value);
        let test = self.out.builder.compare_with(Cond::Ne, value, 0);
        match self.out.builder.function.constant(test) {
            Some(truth) => Terminator::jump(Target::Label(labels[usize::from(truth == 0)])),
            None if labels[0] == labels[1] => Terminator::jump(Target::Label(labels[0])),
            None => Terminator::branch(test, labels),
        }
    }

    fn end(&mut self, label: Label, end: BlockEnd) -> Option<Terminator> {
        match end {
            BlockEnd::Jump(next) => Some(Terminator::jump(Target::Label(next))),
            BlockEnd::Branch(nonzero, zero) => {
                let value = self.operands.pop()?;
                if self.refund != 0 {
                    // The two ways may have one label.
                    let ways = self.branch(value, [Label(0), Label(1)]);
                    count_steps::refund(
                        &mut self.out,
                        &ways,
                        Label((self.refund < 0).into()),
                        self.refund.abs(),
                    );
                }
                Some(self.branch(value, [nonzero, zero]))
            }
            BlockEnd::Goto => self.operands.pop().map(|value| self.goto(label, value)),
            BlockEnd::Halt | BlockEnd::Fail(_) => None,
        }
    }

    /// Direct branches where the possible labels are few, and a computed jump otherwise.
    fn goto(&mut self, site: Label, value: Value) -> Terminator {
        let label = |number: i64| Label(number as u64);
        if let Some((test, [if_false, if_true])) =
            by_one_comparison(&self.out.builder.function, value)
        {
            return self.branch(test.unwrap_or(value), [label(if_true), label(if_false)]);
        }
        let Range { min, max } = self.out.builder.range(value);
        if max
            .checked_sub(min)
            .is_some_and(|span| span < MAX_GOTO_CASES)
        {
            let edges = (min..=max)
                .map(|case| Edge::to(Target::Label(label(case))))
                .collect();
            return Terminator {
                test: Test::Switch(value, (min..max).collect()),
                edges,
            };
        }
        self.out
            .store(Address::slot(Space::Var, layout::GOTO), value);
        Terminator::jump(Target::Computed(site))
    }
}

/// If `value` depends on at most one comparison and nothing else: that, and the value for each
/// outcome.
fn by_one_comparison(function: &Function, value: Value) -> Option<(Option<Value>, [i64; 2])> {
    let mut outcomes: Vec<Option<(Option<Value>, [i64; 2])>> =
        Vec::with_capacity(value.index() + 1);
    for (&inst, index) in function.insts[..=value.index()].iter().zip(0..) {
        let outcome = || match inst {
            Inst::Const(number) => Some((None, [number; 2])),
            Inst::Compare(..) => Some((Some(Value(index)), [0, 1])),
            Inst::Binary(op, a, b) => {
                let ((first, a), (second, b)) = (outcomes[a.index()]?, outcomes[b.index()]?);
                let test = first.or(second);
                let results = [op.apply(a[0], b[0])?, op.apply(a[1], b[1])?];
                (second.or(first) == test).then_some((test, results))
            }
            _ => None,
        };
        outcomes.push(outcome());
    }
    outcomes.pop().flatten()
}
