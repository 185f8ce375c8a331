//! Random fragments, written without the builder: nothing is folded, and every access has its own
//! guards.

use std::collections::BTreeMap;

use esojit_ir::code::Label;
use esojit_ir::layout;
use esojit_ir::ssa::{
    Address, BasicBlock, BinOp, Cond, Function, Inst, Reason, Space, Target, Terminator, Value,
};
use fastrand::Rng;

use crate::memory::{ARRAY, Kind, LISTS, RING, SCRATCH, VARIABLES, slots, word};

/// Labels from this one up have no fragment.
pub const OUTSIDE: u64 = 100;

#[derive(Clone, Copy)]
pub enum End {
    Jump(u64),
    /// Most often to the first.
    Branch([u64; 2]),
}

struct Writer<'a> {
    random: &'a mut Rng,
    kind: Kind,
    function: Function,
    body: Vec<Value>,
    /// What each word held at the start, and what it is given at the end.
    loads: Vec<(Address, Value)>,
    stores: Vec<(Address, Value)>,
    /// How far each pointer has moved, by its slot.
    moves: BTreeMap<u32, i32>,
    /// Values that an expression may use again.
    pool: Vec<Value>,
}

/// A fragment of a few random steps. One that branches is often a counted loop or a search.
pub fn fragment(random: &mut Rng, kind: Kind, label: u64, end: End) -> Function {
    let mut writer = Writer::new(random, kind);
    for _ in 0..writer.pick(&[0, 1, 1, 1, 2, 2, 4]) {
        writer.step();
    }
    let terminator = match end {
        End::Jump(next) => Terminator::jump(Target::Label(Label(next))),
        End::Branch(labels) => {
            let test = writer.loop_test();
            Terminator::branch(test, labels.map(Label))
        }
    };
    writer.finish(label, terminator)
}

/// A loop at label 0 with sums of products, many of which have a comparison of a variable for a
/// factor.
pub fn flagged_sums(random: &mut Rng, kind: Kind) -> Function {
    let mut writer = Writer::new(random, kind);
    let test = writer.loop_test();
    let inputs = [(); 3].map(|()| writer.expression(1));
    let mut pool = vec![inputs[0], test];
    for _ in 0..writer.random.u8(1..4) {
        let mut total = writer.pick(&inputs);
        for _ in 0..writer.pick(&[1, 3, 9, 14]) {
            let mut term = writer.pick(&pool);
            for _ in 0..writer.random.u8(..6) {
                let (op, other) = (
                    writer.pick(&[BinOp::Mul, BinOp::Xor, BinOp::Add]),
                    writer.pick(&pool),
                );
                let offset = writer.random.i64(1..99);
                let other = writer.plus(other, offset);
                term = writer.emit(Inst::Binary(op, term, other));
            }
            let (variable, bound) = (writer.variable(), word(writer.random));
            let (tested, bound) = (writer.load(variable), writer.constant(bound));
            let flag = writer.emit(Inst::Compare(Cond::Lt, tested, bound));
            let op = writer.pick(&[BinOp::Mul, BinOp::Mul, BinOp::And, BinOp::Or]);
            term = writer.emit(Inst::Binary(op, term, flag));
            let op = writer.pick(&[BinOp::Add, BinOp::Add, BinOp::Add, BinOp::Sub]);
            total = writer.emit(Inst::Binary(op, total, term));
            pool.extend(
                [term, total]
                    .into_iter()
                    .filter(|_| writer.random.u8(..8) == 0),
            );
        }
        writer.push(Space::Output, total);
    }
    writer.finish(0, Terminator::branch(test, [0, OUTSIDE].map(Label)))
}

/// A fragment that steps a variable and wraps it by a comparison, or nearly.
pub fn wrap(random: &mut Rng) -> Function {
    let mut writer = Writer::new(random, Kind::Lists);
    let (modulus, step) = (writer.pick(&[4, 8, 8, 6]), writer.pick(&[1, 1, -1, 3, -2]));
    let slip = writer.pick(&[0, 0, 0, 1, -1]);
    let variable = writer.variable();
    let (before, amount) = (writer.load(variable), writer.constant(step));
    let sum = writer.arithmetic(BinOp::Add, before, amount);
    let (edge, correction) = if step > 0 {
        (modulus, -modulus)
    } else {
        (0, modulus)
    };
    let (cond, edge) = match writer.random.bool() {
        true => (Cond::Eq, edge - i64::from(step < 0)),
        false => (if step > 0 { Cond::Ge } else { Cond::Lt }, edge),
    };
    let [edge, correction] = [edge + slip, correction].map(|number| writer.constant(number));
    let is_out = writer.compare(cond, sum, edge);
    let after = if writer.random.bool() {
        let corrected = writer.arithmetic(BinOp::Add, sum, correction);
        writer.emit(Inst::Select(is_out, corrected, sum))
    } else {
        let excess = writer.arithmetic(BinOp::Mul, is_out, correction);
        writer.arithmetic(BinOp::Add, sum, excess)
    };
    writer.stores.push((variable, after));
    writer.finish(0, Terminator::jump(Target::Label(Label(OUTSIDE))))
}

/// One test of a chain. Most are of the same variable, and do nothing else.
pub fn link(random: &mut Rng, kind: Kind, label: u64) -> Function {
    let mut writer = Writer::new(random, kind);
    match writer.random.u8(..12) {
        0 => writer.step(),
        1 => _ = writer.place(),
        _ => {}
    }
    let variable = u32::from(writer.random.u8(..12) == 0);
    let value = writer.load(Address::slot(Space::Var, variable));
    let (case, cond) = (writer.random.i64(-2..8), writer.pick(&[Cond::Eq, Cond::Ne]));
    let case = writer.constant(case);
    let test = writer.compare(cond, value, case);
    let labels = if cond == Cond::Eq {
        [OUTSIDE + label, label + 1]
    } else {
        [label + 1, OUTSIDE + label]
    };
    writer.finish(label, Terminator::branch(test, labels.map(Label)))
}

impl<'a> Writer<'a> {
    fn new(random: &'a mut Rng, kind: Kind) -> Self {
        let (function, body, loads, stores, moves, pool) = Default::default();
        Self {
            random,
            kind,
            function,
            body,
            loads,
            stores,
            moves,
            pool,
        }
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())]
    }

    fn constant(&mut self, number: i64) -> Value {
        self.function.define(Inst::Const(number))
    }

    fn emit(&mut self, inst: Inst) -> Value {
        let value = self.function.define(inst);
        self.body.push(value);
        value
    }

    fn plus(&mut self, value: Value, number: i64) -> Value {
        let number = self.constant(number);
        self.emit(Inst::Binary(BinOp::Add, value, number))
    }

    /// Lists hold unbounded integers, and everything else wraps.
    fn arithmetic(&mut self, op: BinOp, a: Value, b: Value) -> Value {
        self.emit(if self.kind == Kind::Lists {
            Inst::Checked(op, a, b)
        } else {
            Inst::Binary(op, a, b)
        })
    }

    fn compare(&mut self, cond: Cond, a: Value, b: Value) -> Value {
        let [a, b] = [a, b].map(|it| {
            if self.kind == Kind::Tape {
                self.emit(Inst::Narrow(it))
            } else {
                it
            }
        });
        self.emit(Inst::Compare(cond, a, b))
    }

    /// A word as the last store to just that address left it, or else as it was at the start.
    fn load(&mut self, address: Address) -> Value {
        let known = self
            .stores
            .iter()
            .rev()
            .chain(&self.loads)
            .find(|it| it.0 == address)
            .map(|it| it.1);
        known.unwrap_or_else(|| {
            let value = self.emit(Inst::Load(address));
            self.loads.push((address, value));
            value
        })
    }

    fn bound(&mut self, slot: u32) -> Value {
        self.load(Address::slot(Space::Bound, slot))
    }

    /// A pointer as it was at the start, and how far it had moved before it now moves `by` more.
    fn advance(&mut self, slot: u32, by: i32) -> (Value, i32) {
        let moved = self.moves.entry(slot).or_default();
        let before = std::mem::replace(moved, *moved + by);
        (self.load(Address::slot(Space::Pointer, slot)), before)
    }

    fn gap(&mut self, low: Value, high: Value, gap: i32) {
        self.emit(Inst::Gap {
            low,
            high,
            gap,
            reason: Reason::Depth,
        });
    }

    /// The cell of the tape or ring that lies `ahead` of the pointer, once that has moved `by` so
    /// many.
    fn cell(&mut self, by: i32, ahead: i32) -> Address {
        let (pointer, moved) = self.advance(layout::POINTER, by);
        let offset = moved + by + ahead;
        if self.kind == Kind::Ring {
            let index = self.turn(pointer, offset);
            return Address::at(Space::Cells, index, 0);
        }
        let (first, last) = (self.constant(0), self.bound(layout::TAPE_LAST));
        if offset < 0 {
            self.gap(first, pointer, -offset);
        } else {
            self.gap(pointer, last, offset);
        }
        Address::at(Space::Tape, pointer, offset)
    }

    fn turn(&mut self, index: Value, by: i32) -> Value {
        let turn = Inst::Turn {
            index,
            by: by.rem_euclid(RING as i32) as u32,
            size: RING,
        };
        self.body
            .iter()
            .copied()
            .find(|&value| self.function[value] == turn)
            .unwrap_or_else(|| self.emit(turn))
    }

    fn array_cell(&mut self, index: Value) -> Address {
        self.emit(Inst::Within {
            value: index,
            min: 0,
            max: i64::from(ARRAY) - 1,
            reason: Reason::Bounds,
        });
        Address::at(Space::Cells, index, 0)
    }

    fn pop(&mut self, space: Space) -> Value {
        let list = slots(space);
        let (barrier, (back, pushed)) = (self.bound(list.barrier), self.advance(list.back, 0));
        if matches!(space, Space::Stack(_)) {
            self.advance(list.back, -1);
            self.gap(barrier, back, 1 - pushed);
            return self.load(Address::at(space, back, pushed - 1));
        }
        let (front, popped) = self.advance(list.front, 1);
        self.gap(front, back, popped + 1);
        self.gap(front, barrier, popped + 1);
        self.load(Address::at(space, front, popped))
    }

    fn push(&mut self, space: Space, value: Value) {
        let (end, limit) = if space == Space::Output {
            (layout::OUTPUT_END, layout::OUTPUT_LIMIT)
        } else {
            (slots(space).back, slots(space).limit)
        };
        let (limit, (back, pushed)) = (self.bound(limit), self.advance(end, 1));
        self.emit(Inst::Gap {
            low: back,
            high: limit,
            gap: pushed + 1,
            reason: Reason::Capacity,
        });
        self.stores.push((Address::at(space, back, pushed), value));
    }

    fn variable(&mut self) -> Address {
        Address::slot(Space::Var, self.random.u32(..VARIABLES))
    }

    /// A variable, a cell or the top of a stack, with its guards.
    fn place(&mut self) -> Address {
        match (self.kind, self.random.u8(..8)) {
            (_, 0 | 1) | (Kind::Array, 2 | 3) => self.variable(),
            (Kind::Tape | Kind::Ring, _) => {
                let ahead = self.random.i32(-2..4);
                self.cell(0, ahead)
            }
            (Kind::Array, 4) => Address::slot(Space::Cells, self.random.u32(..4)),
            (Kind::Array, choice) => {
                let (variable, offset) = (self.variable(), self.random.i64(0..3));
                let base = if choice == 5 {
                    self.expression(1)
                } else {
                    self.load(variable)
                };
                let index = self.plus(base, offset);
                self.array_cell(index)
            }
            (Kind::Lists, _) => {
                let stack = self.pick(&[LISTS[0], LISTS[3], LISTS[3]]);
                self.pop(stack);
                let (back, pushed) = self.advance(slots(stack).back, 1);
                Address::at(stack, back, pushed)
            }
        }
    }

    fn expression(&mut self, depth: u32) -> Value {
        let value = match self.random.u8(..if depth == 0 { 5 } else { 14 }) {
            0 | 1 => {
                let number = if self.random.u8(..20) == 0 {
                    1_000_000
                } else {
                    word(self.random)
                };
                self.constant(number)
            }
            2 if !self.pool.is_empty() => self.pool[self.random.usize(..self.pool.len())],
            2..5 => {
                let place = self.place();
                self.load(place)
            }
            choice => {
                let [a, b] =
                    [depth - 1, self.random.u32(..depth)].map(|depth| self.expression(depth));
                self.combine(choice, a, b)
            }
        };
        self.pool.push(value);
        value
    }

    fn combine(&mut self, choice: u8, a: Value, b: Value) -> Value {
        match choice {
            5 | 6 => {
                let cond = self.pick(&[Cond::Eq, Cond::Ne, Cond::Lt, Cond::Ge]);
                let test = self.compare(cond, a, b);
                if choice == 5 {
                    test
                } else {
                    self.emit(Inst::Select(test, a, b))
                }
            }
            7 | 8 if self.kind == Kind::Lists => {
                let number = self.pick(&[2, 3, 7, 8, 10, 256, -1, -3, (1 << 40) + 1]);
                let divisor = if choice == 7 {
                    self.constant(number)
                } else {
                    b
                };
                self.emit(Inst::Guard(divisor, Reason::Divisor));
                self.emit(Inst::Within {
                    value: a,
                    min: i64::MIN + 1,
                    max: i64::MAX,
                    reason: Reason::Overflow,
                });
                let op = self.pick(&[BinOp::Div, BinOp::Rem]);
                self.emit(Inst::Binary(op, a, divisor))
            }
            _ => {
                let op = self.pick(&[BinOp::Add, BinOp::Add, BinOp::Sub, BinOp::Mul]);
                self.arithmetic(op, a, b)
            }
        }
    }

    /// Adds `amount` to `place`, and returns the sum.
    fn increase(&mut self, place: Address, amount: Value) -> Value {
        let before = self.load(place);
        let mut after = self.arithmetic(BinOp::Add, before, amount);
        if self.kind != Kind::Tape && self.random.u8(..4) == 0 {
            let mask = self.pick(&[7, 15, 15, 255, 12]);
            let mask = self.constant(mask);
            after = self.emit(Inst::Binary(BinOp::And, after, mask));
        }
        self.stores.push((place, after));
        after
    }

    fn step(&mut self) {
        match (self.random.u8(..12), self.kind) {
            (0..5, Kind::Lists) => {
                let (from, to) = (self.pick(&LISTS[..3]), self.pick(&LISTS[..3]));
                for _ in 0..self.pick(&[1, 1, 1, 2, 3]) {
                    let value = if self.random.u8(..8) == 0 {
                        self.expression(0)
                    } else {
                        self.pop(from)
                    };
                    self.push(to, value);
                }
            }
            (0, Kind::Tape | Kind::Ring) => {
                let by = self.random.i32(-2..3);
                self.cell(by, 0);
            }
            (0..7, _) => {
                let (amount, place) = (self.expression(0), self.place());
                self.increase(place, amount);
            }
            (7, _) => {
                let (value, is_printed) = (self.expression(2), self.random.bool());
                if is_printed {
                    self.push(Space::Output, value);
                } else {
                    self.stores.push((SCRATCH, value));
                }
            }
            (8, _) => {
                let [a, b] = [1, 0].map(|depth| self.expression(depth));
                let cond = self.pick(&[Cond::Ne, Cond::Lt, Cond::Ge]);
                let test = self.compare(cond, a, b);
                self.emit(Inst::Guard(test, Reason::Cold));
            }
            _ => {
                let depth = self.pick(&[0, 0, 2, 3]);
                let (value, place) = (self.expression(depth), self.place());
                self.stores.push((place, value));
            }
        }
    }

    /// A counter, an element that a search has come to, or anything.
    fn loop_test(&mut self) -> Value {
        let (stride, place) = (
            self.pick(&[1, -1, -1, 2, -3, 3, 5, -9]),
            self.random.u8(..8),
        );
        let step = self.constant(stride.into());
        let tested = match (place, self.kind) {
            (0, _) => self.expression(2),
            (1..4, Kind::Tape) => {
                let cell = self.cell(stride, 0);
                self.load(cell)
            }
            (1..3, Kind::Array) => {
                let pointer = self.variable();
                let index = self.increase(pointer, step);
                let cell = self.array_cell(index);
                self.load(cell)
            }
            (1..5, Kind::Lists) => {
                let list = self.pick(&LISTS[..3]);
                let value = self.pop(list);
                if self.random.u8(..3) == 0 {
                    let to = self.pick(&LISTS[..3]);
                    self.push(to, value);
                }
                value
            }
            _ => {
                let counter = self.place();
                self.increase(counter, step)
            }
        };
        let goal = if self.random.u8(..3) == 0 {
            self.expression(0)
        } else {
            self.constant(0)
        };
        let cond = self.pick(&[
            Cond::Ne,
            Cond::Ne,
            Cond::Ne,
            Cond::Ne,
            Cond::Lt,
            Cond::Ge,
            Cond::Eq,
        ]);
        if self.random.u8(..4) == 0 {
            self.compare(cond, goal, tested)
        } else {
            self.compare(cond, tested, goal)
        }
    }

    fn finish(mut self, label: u64, terminator: Terminator) -> Function {
        for (slot, by) in std::mem::take(&mut self.moves) {
            let address = Address::slot(Space::Pointer, slot);
            let before = self.load(address);
            let is_ring = self.kind == Kind::Ring && slot == layout::POINTER;
            let after = if is_ring {
                self.turn(before, by)
            } else {
                self.plus(before, by.into())
            };
            self.stores.push((address, after));
        }
        for (address, value) in std::mem::take(&mut self.stores) {
            self.emit(Inst::Store(address, value));
        }
        self.function
            .add_block(BasicBlock::new(Label(label), self.body, terminator));
        self.function
    }
}
