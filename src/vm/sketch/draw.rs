//! Turns a block into strokes, in one pass.

use esojit_ir::code::Arithmetic::{Add, Sub};
use esojit_ir::code::{
    Block, BlockEnd, Label, ListId, ListKind, Machine, Op, Position, Probe, Var,
};

use super::stroke::Stroke;
use crate::runtime::on_words;

/// A pattern for the steps that start with these.
macro_rules! starting {
    ($($op:pat),+) => { [$(($op, _)),+, ..] };
}

/// What is left of a block after its strokes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Jump(Label),
    /// On the top operand.
    Branch([Label; 2]),
    /// On the tape's cell, after a move by this much.
    BranchOnCell(i16, [Label; 2]),
    Goto,
    Refuse,
}

/// The strokes of one block.
pub struct Drawing {
    pub strokes: Vec<Stroke>,
    /// The step of the block where each starts, and then where the ending does.
    starts: Vec<u32>,
    /// The steps that count commands. One stroke does that for all, at the start.
    counts: Vec<(u32, i32)>,
    kinds: Vec<ListKind>,
    pub is_tape: bool,
    /// The operands that are constant, while a block is followed to its computed jump.
    known: Vec<Option<i64>>,
}

impl Drawing {
    pub fn new(machine: &Machine) -> Self {
        Self {
            strokes: Vec::new(),
            starts: Vec::new(),
            counts: Vec::new(),
            kinds: machine.lists().to_vec(),
            is_tape: *machine == Machine::Tape,
            known: Vec::new(),
        }
    }

    /// The step where the stroke of this index starts. All past the last belong to the ending.
    pub fn start(&self, stroke: usize) -> usize {
        self.starts[stroke.min(self.strokes.len())] as usize
    }

    /// Makes this the drawing of `block`.
    pub fn draw(&mut self, block: &Block) -> Ending {
        self.strokes.clear();
        self.starts.clear();
        self.counts.clear();
        let ending = self.draw_steps(block);
        if !self.counts.is_empty() {
            self.strokes
                .insert(0, Stroke::Count(self.counts.iter().map(|it| it.1).sum()));
            self.starts.insert(0, 0);
        }
        ending
    }

    /// How many steps of its block count commands.
    pub const fn count_steps(&self) -> usize {
        self.counts.len()
    }

    /// The commands that have been counted and have not begun, when the stroke of this index refuses.
    pub fn overcount(&self, stroke: usize) -> i64 {
        let ahead = self
            .counts
            .iter()
            .filter(|it| stroke > 0 && it.0 as usize >= self.start(stroke));
        ahead.map(|it| i64::from(it.1)).sum()
    }

    #[inline]
    fn draw_steps(&mut self, block: &Block) -> Ending {
        let (ops, tests_cell) = match (&block.ops[..], block.end.0) {
            ([ops @ .., (Op::Cell, _), (Op::Narrow, _)], BlockEnd::Branch(..)) if self.is_tape => {
                (ops, true)
            }
            (ops, _) => (ops, false),
        };
        let mut at = 0;
        while at < ops.len() {
            let Some(length) = self.take(&ops[at..], at as u32) else {
                self.starts.push(at as u32);
                return Ending::Refuse;
            };
            at += length;
        }
        let mut start = at as u32;
        let ending = match block.end.0 {
            BlockEnd::Jump(next) => Ending::Jump(next),
            BlockEnd::Branch(nonzero, zero) if tests_cell => {
                Ending::BranchOnCell(self.take_back_move(&mut start), [nonzero, zero])
            }
            BlockEnd::Branch(nonzero, zero) => Ending::Branch([nonzero, zero]),
            BlockEnd::Goto => self.constant_result(ops).map_or(Ending::Goto, |next| {
                self.add(Stroke::Drop, start);
                Ending::Jump(Label(next as u64))
            }),
            BlockEnd::Halt | BlockEnd::Fail(_) => Ending::Refuse,
        };
        self.starts.push(start);
        ending
    }

    /// Adds a stroke for the first few of `ops`, which lie from `start` on. Returns how many.
    #[inline]
    fn take(&mut self, ops: &[(Op, Position)], mut start: u32) -> Option<usize> {
        use Op::{Apply, Cell, Const, Dup, Need, Pop, Push, SetCell, Swap, Unpop};
        let is_short = |number: i64| number.unsigned_abs() <= i32::MAX as u64;
        // Each arm has its own copy of `add`, in which the kind of stroke is known.
        macro_rules! taking {
            ($length:literal, $stroke:expr) => {{
                self.add($stroke, start);
                Some($length)
            }};
        }
        match *ops {
            starting![Need(need), Pop(list)] if need.list == list => {
                match (need.count, &ops[2..]) {
                    (2, &starting![Pop(a), Swap, Apply(arithmetic), Push(b)])
                        if [a, b] == [list; 2] =>
                    {
                        taking!(6, Stroke::Combine(list, arithmetic))
                    }
                    (2, &starting![Pop(a), Swap, Unpop(b), Unpop(c)]) if [a, b, c] == [list; 3] => {
                        taking!(6, Stroke::Exchange(list))
                    }
                    (1, &starting![Dup, Unpop(a), Unpop(b)]) if [a, b] == [list; 2] => {
                        taking!(5, Stroke::Duplicate(list))
                    }
                    (1, &starting![Push(to)]) => taking!(3, Stroke::Transfer(list, to)),
                    (1, _) => taking!(2, Stroke::Pop(list)),
                    (count, _) => taking!(1, Stroke::Need(list, count)),
                }
            }
            starting![Cell, Const(number), Apply(sign @ (Add | Sub)), SetCell]
                if is_short(number) =>
            {
                let amount = if sign == Add { number } else { -number } as i32;
                let by = self.take_back_move(&mut start);
                self.add(
                    Stroke::Update {
                        by,
                        keeps: true,
                        amount,
                    },
                    start,
                );
                Some(4)
            }
            starting![Const(value), SetCell] if is_short(value) => {
                let (by, amount) = (self.take_back_move(&mut start), value as i32);
                self.add(
                    Stroke::Update {
                        by,
                        keeps: false,
                        amount,
                    },
                    start,
                );
                Some(2)
            }
            starting![Const(number), Push(list)] if is_short(number) => {
                taking!(2, Stroke::PushConst(list, number as i32))
            }
            starting![Const(number)] if is_short(number) => {
                taking!(1, Stroke::Const(number as i32))
            }
            starting![Const(number)] => {
                self.add(Stroke::Const((number >> 32) as i32), start);
                taking!(1, Stroke::Append(number as u32))
            }
            starting![Op::Move(by)] => taking!(1, Stroke::Move(by)),
            starting![Apply(arithmetic)] => taking!(1, Stroke::Apply(arithmetic)),
            starting![Op::Forget(_)] => Some(1),
            starting![Op::Probe(Probe::Count { commands, .. })] => {
                self.counts.push((start, commands));
                Some(1)
            }
            _ => taking!(1, namesake(ops[0].0)?),
        }
    }

    /// Adds `stroke`, joined with those before it where one can do for both.
    #[inline(always)]
    fn add(&mut self, stroke: Stroke, start: u32) {
        if let Some(&last) = self.strokes.last()
            && let Some(both) = self.join(last, stroke)
        {
            return self.replace_last(both);
        }
        self.strokes.push(stroke);
        self.starts.push(start);
    }

    fn replace_last(&mut self, stroke: Stroke) {
        self.strokes.pop();
        let start = self.starts.pop().expect("each stroke has a start");
        self.add(stroke, start);
    }

    #[inline(always)]
    fn join(&self, first: Stroke, second: Stroke) -> Option<Stroke> {
        use Stroke::{Apply, ApplyWith, Combine, CombineWith, Const, Move, PushConst};
        let is_stack =
            |a: ListId, b: ListId| a == b && self.kinds[usize::from(a.0)] == ListKind::Stack;
        Some(match (first, second) {
            // Only then does the end of the way show whether it has left the tape.
            (Move(a), Move(b)) if (a < 0) == (b < 0) => Move(a.checked_add(b)?),
            (
                Stroke::Update { by, keeps, amount },
                Stroke::Update {
                    by: 0,
                    keeps: true,
                    amount: more,
                },
            ) => Stroke::Update {
                by,
                keeps,
                amount: amount.checked_add(more)?,
            },
            (Const(number), Apply(arithmetic)) => ApplyWith(arithmetic, number),
            (Stroke::LoadAt(address), Apply(arithmetic)) => Stroke::ApplyAt(arithmetic, address),
            (Const(address), Stroke::Load) => Stroke::LoadAt(address),
            (Const(address), Stroke::Store) => Stroke::StoreAt(address),
            (PushConst(a, number), Combine(b, arithmetic)) if is_stack(a, b) => {
                CombineWith(a, arithmetic, number)
            }
            (PushConst(a, x), CombineWith(b, arithmetic, y)) if a == b => PushConst(
                a,
                on_words(arithmetic, x.into(), y.into())?.try_into().ok()?,
            ),
            _ => return None,
        })
    }

    /// If the last stroke is a short move: removes it, has `start` point to it, and returns how far
    /// it went.
    #[inline]
    fn take_back_move(&mut self, start: &mut u32) -> i16 {
        let Some(&Stroke::Move(by @ -0x8000..0x8000)) = self.strokes.last() else {
            return 0;
        };
        self.strokes.pop();
        *start = self.starts.pop().unwrap_or(*start);
        by as i16
    }

    /// The operand that `ops` leave, if it is always the same.
    fn constant_result(&mut self, ops: &[(Op, Position)]) -> Option<i64> {
        self.known.clear();
        for &(op, _) in ops {
            let (pops, pushes) = op.arity();
            let kept = self.known.len() - pops;
            let result = match (op, &self.known[kept..]) {
                (Op::Const(number), _) => Some(number),
                (Op::Apply(arithmetic), &[Some(x), Some(y)]) => on_words(arithmetic, x, y),
                _ => None,
            };
            self.known.truncate(kept);
            self.known.resize(kept + pushes, result);
        }
        self.known.pop()?
    }
}

/// The stroke that does `op` alone.
#[inline]
const fn namesake(op: Op) -> Option<Stroke> {
    Some(match op {
        Op::Dup => Stroke::Dup,
        Op::Swap => Stroke::Swap,
        Op::Drop => Stroke::Drop,
        Op::Narrow => Stroke::Narrow,
        // The count runs ahead.
        Op::Get(Var::STEPS) => return None,
        Op::Get(var) => Stroke::Get(var),
        Op::Set(var) => Stroke::Set(var),
        Op::Cell => Stroke::Cell,
        Op::SetCell => Stroke::SetCell,
        Op::Turn { by, .. } => Stroke::Turn(by),
        Op::Load => Stroke::Load,
        Op::Store => Stroke::Store,
        Op::Need(need) => Stroke::Need(need.list, need.count),
        Op::Pop(list) => Stroke::Pop(list),
        Op::Push(list) => Stroke::Push(list),
        Op::Unpop(list) => Stroke::Unpop(list),
        Op::Read(reading) if let Some(most) = reading.inline_limit() => Stroke::Read(most),
        Op::Write(format) => Stroke::Write(format),
        Op::Probe(Probe::Refund(commands)) => Stroke::Refund(commands),
        _ => return None,
    })
}
