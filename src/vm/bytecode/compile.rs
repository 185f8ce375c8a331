//! From a fragment to bytecode.
//!
//! Each value has a register of its own, and a variable is read where it lies. A value with one use
//! waits for that use, which may fuse it into one instruction or compute it straight into a
//! variable.

use esojit_ir::code::ListId;
use esojit_ir::layout;
use esojit_ir::ssa::{
    Address, Alias, BinOp, BlockId, Cond, Function, Inst, Space, Target, Test, Value,
};
use esojit_jit::bulk;

use super::interpret::{Chain, MAX_CHAIN};
use super::op::{At, ByteOp, Fork, Pc, Register};
use super::{Bytecode, LabelId, Referrer, Table};

/// The most values in a row that wait for one another: as many as one instruction can fuse.
const MAX_WAITING: u8 = 4;

/// Appends the code of `function`, which has a register for each value, and whose edges lead to
/// `successors`.
pub fn fragment(bytecode: &mut Bytecode, function: &Function, successors: &[Option<LabelId>]) {
    let mut encoder = Encoder::new(bytecode, function);
    for (value, inst) in function.body(BlockId::ENTRY) {
        if !encoder.waits[value.index()] {
            encoder.statement(value, inst);
        }
    }
    encoder.terminator(successors);
}

struct Encoder<'a> {
    bytecode: &'a mut Bytecode,
    function: &'a Function,
    /// The values that are computed by their users.
    waits: Vec<bool>,
    chain: Chain,
    emitted: usize,
}

const fn own(value: Value) -> Register {
    layout::REGISTERS + value.0
}

/// The register that `address` is, if it is a whole word at a fixed place.
fn in_place(address: Address) -> Option<Register> {
    (address.index.is_none() && address.space.width() == 8 && address.space.base().is_none())
        .then(|| (address.displacement() / 8) as Register)
}

const fn highs_of(address: Address) -> Option<ListId> {
    match address.space {
        Space::StackHighs(list) | Space::QueueHighs(list) => Some(list),
        _ => None,
    }
}

/// A comparison with a constant as: the operand less the first is at most the second, unsigned.
fn as_range(cond: Cond, number: i64) -> Option<(i64, u64)> {
    let (low, high) = match cond {
        Cond::Eq => (number, number),
        Cond::Ne => (number.wrapping_add(1), number.wrapping_sub(1)),
        Cond::Lt => (i64::MIN, number.checked_sub(1)?),
        Cond::Ge => (number, i64::MAX),
        Cond::Below => (0, (number as u64).checked_sub(1)? as i64),
        Cond::NotBelow => (number, -1),
    };
    Some((low, high.wrapping_sub(low) as u64))
}

impl<'a> Encoder<'a> {
    /// Works backward, so that it knows when each value's users are computed. A load may wait until
    /// the first store that could change it; a value may wait for its only user, one level deep or
    /// along a chain that may fuse.
    fn new(bytecode: &'a mut Bytecode, function: &'a Function) -> Self {
        let body = &function.entry().body;
        let uses = function.use_counts();
        let first_write = body.partition_point(|&value| !function[value].writes());
        // For each value: when its last user is computed, and how many waiting users lie above it.
        let mut needed = vec![(0, 0_u8); function.insts.len()];
        function
            .entry()
            .terminator
            .operands()
            .for_each(|value| needed[value.index()] = (body.len(), 0));
        let mut waits = vec![false; function.insts.len()];
        for (at, &value) in body.iter().enumerate().rev() {
            let ((until, depth), inst) = (needed[value.index()], function[value]);
            let survives = |address: Address| {
                body[first_write.min(until)..until]
                    .iter()
                    .all(|&write| match function[write] {
                        Inst::Store(written, _) => {
                            function.alias(written, address) == Alias::Distinct
                        }
                        _ => in_place(address).is_some(),
                    })
            };
            waits[value.index()] = match inst {
                Inst::Load(address) => {
                    (uses[value.index()] == 1 || in_place(address).is_some()) && survives(address)
                }
                Inst::Binary(BinOp::Div | BinOp::Rem, ..) => false,
                Inst::Binary(..)
                | Inst::Compare(..)
                | Inst::Narrow(_)
                | Inst::Turn { .. }
                | Inst::Select(..) => uses[value.index()] == 1 && depth < MAX_WAITING,
                _ => false,
            };
            let computed = if waits[value.index()] {
                (until, depth + 1)
            } else {
                (at, 0)
            };
            inst.operands(|operand| {
                needed[operand.index()] = needed[operand.index()].max(computed);
            });
        }
        Self {
            bytecode,
            function,
            waits,
            chain: Chain::default(),
            emitted: 0,
        }
    }

    fn emit(&mut self, op: ByteOp) {
        let is_last = |b: Register| self.chain.result() == Some(b);
        let op = match op {
            ByteOp::Add(to, a, b) if is_last(b) => ByteOp::Add(to, b, a),
            ByteOp::Mul(to, a, b) if is_last(b) => ByteOp::Mul(to, b, a),
            ByteOp::And(to, a, b) if is_last(b) => ByteOp::And(to, b, a),
            ByteOp::CheckedAdd(to, a, b) if is_last(b) => ByteOp::CheckedAdd(to, b, a),
            ByteOp::CheckedMul(to, a, b) if is_last(b) => ByteOp::CheckedMul(to, b, a),
            op => op,
        };
        self.bytecode.ops.push(self.chain.link(op));
        self.emitted += 1;
        if self.emitted.is_multiple_of(MAX_CHAIN) {
            self.bytecode.ops.push(ByteOp::Pause.into());
            self.chain = Chain::default();
        }
    }

    /// The definition of `value`, if it is still to be computed.
    fn waiting(&self, value: Value) -> Option<Inst> {
        self.waits[value.index()].then(|| self.function[value])
    }

    /// A register that holds `value`.
    fn reg(&mut self, value: Value) -> Register {
        match (self.function[value], self.waiting(value)) {
            (Inst::Const(0), _) => return layout::ZERO,
            (_, Some(Inst::Load(address))) if in_place(address).is_some() => {
                return in_place(address).unwrap_or_default();
            }
            (inst @ Inst::Const(_), _) | (_, Some(inst)) => self.compute(own(value), inst),
            _ => {}
        }
        own(value)
    }

    fn at(&mut self, address: Address) -> At {
        At(
            address.index.map_or(layout::ZERO, |index| self.reg(index)),
            address.displacement(),
        )
    }

    /// `value` as another plus a constant.
    fn offset(&self, value: Value) -> (Value, i64) {
        if self.waits[value.index()] {
            self.function.split_offset(value)
        } else {
            (value, 0)
        }
    }

    /// `value` as another times a constant.
    fn scale(&self, value: Value) -> (Value, i32) {
        let scaled = match self.waiting(value) {
            Some(Inst::Binary(BinOp::Mul, a, by)) => self.function.constant(by).map(|by| (a, by)),
            Some(Inst::Binary(BinOp::Shl, a, by)) => {
                self.function.constant(by).map(|by| (a, 1 << by))
            }
            _ => None,
        };
        scaled
            .and_then(|(a, by)| Some((a, by.try_into().ok()?)))
            .unwrap_or((value, 1))
    }

    /// `value` as a register less a constant that must lie in a range.
    fn ranged(&mut self, value: Value, low: i64) -> (Register, i64) {
        let (base, offset) = self.offset(value);
        (self.reg(base), low.wrapping_sub(offset))
    }

    fn compute(&mut self, to: Register, inst: Inst) {
        let op = match inst {
            Inst::Const(number) => ByteOp::Const(to, number),
            Inst::Binary(op, a, b) => match (op, self.reg(a), self.function.constant(b)) {
                (BinOp::Add, a, Some(number)) => ByteOp::AddK(to, a, number),
                (BinOp::Mul, a, Some(number)) => ByteOp::MulK(to, a, number),
                (BinOp::Shl, a, Some(by)) => ByteOp::MulK(to, a, 1 << by),
                (BinOp::And, a, Some(number)) => ByteOp::AndK(to, a, number),
                (BinOp::Sar, a, Some(by)) => ByteOp::SarK(to, a, by as u32),
                (BinOp::Add, a, _) => ByteOp::Add(to, a, self.reg(b)),
                (BinOp::Sub, a, _) => ByteOp::Sub(to, a, self.reg(b)),
                (BinOp::Mul, a, _) => ByteOp::Mul(to, a, self.reg(b)),
                (BinOp::And, a, _) => ByteOp::And(to, a, self.reg(b)),
                (_, a, _) => ByteOp::Binary(op, to, a, self.reg(b)),
            },
            Inst::Checked(op, a, b) => match (op, self.reg(a), self.function.constant(b)) {
                (BinOp::Add, a, Some(number)) => ByteOp::CheckedAddK(to, a, number),
                (BinOp::Mul, a, Some(number)) => ByteOp::CheckedMulK(to, a, number),
                (BinOp::Add, a, _) => ByteOp::CheckedAdd(to, a, self.reg(b)),
                (BinOp::Sub, a, _) => ByteOp::CheckedSub(to, a, self.reg(b)),
                (_, a, _) => ByteOp::CheckedMul(to, a, self.reg(b)),
            },
            Inst::Compare(cond, a, b) => {
                match self
                    .function
                    .constant(b)
                    .and_then(|number| as_range(cond, number))
                {
                    Some((low, span)) => {
                        let (a, low) = self.ranged(a, low);
                        ByteOp::InRange(to, a, low, span)
                    }
                    None => ByteOp::Compare(cond, to, self.reg(a), self.reg(b)),
                }
            }
            Inst::Select(test, a, b) => {
                ByteOp::Select(to, self.reg(test), self.reg(a), self.reg(b))
            }
            Inst::Narrow(a) => ByteOp::Narrow(to, self.reg(a)),
            Inst::Turn { index, by, size } => ByteOp::Turn(to, self.reg(index), by, size),
            Inst::Divide {
                is_remainder,
                operands,
            } => {
                let [upper, lower, divisor] = operands.map(|operand| self.reg(operand));
                ByteOp::Divide(is_remainder, to, upper, lower, divisor)
            }
            Inst::Call {
                routine,
                operands,
                may_collect,
            } => {
                for (&operand, slot) in operands[..2 * routine.arity()]
                    .iter()
                    .zip(layout::OPERANDS..)
                {
                    self.compute_into(slot, operand);
                }
                ByteOp::Call(to, routine, may_collect)
            }
            Inst::Second(_) => ByteOp::Copy(to, layout::RESULT_HIGH),
            Inst::Load(address) if let Some(base) = address.space.base() => {
                ByteOp::LoadHigh(to, self.at(address), base)
            }
            Inst::Load(address) => match (in_place(address), address.space.width()) {
                (Some(reg), _) => ByteOp::Copy(to, reg),
                (_, 1) => ByteOp::Load1(to, self.at(address)),
                (_, 4) => ByteOp::Load4(to, self.at(address)),
                _ => ByteOp::Load8(to, self.at(address)),
            },
            Inst::Scan {
                from,
                stride,
                cond,
                operand,
                limit,
            } => {
                self.compute_into(to, limit);
                if let Some(base) = from.space.base() {
                    let op =
                        ByteOp::ScanHighs(cond, base, self.at(from), self.reg(operand), to, stride);
                    return self.emit(op);
                }
                ByteOp::Scan(
                    from.space.width(),
                    self.at(from),
                    self.reg(operand),
                    to,
                    stride,
                    bulk::scan(from.space, cond, stride),
                )
            }
            Inst::Seek {
                space,
                from,
                stride,
            } => {
                let op = if space == Space::Tape {
                    ByteOp::Seek4
                } else {
                    ByteOp::Seek8
                };
                op(to, self.at(Address::at(space, from, 0)), stride)
            }
            _ => unreachable!("{inst:?} has no result"),
        };
        self.emit(op);
    }

    fn compute_into(&mut self, to: Register, value: Value) {
        match (self.function[value], self.waiting(value)) {
            (inst @ Inst::Const(_), _) | (_, Some(inst)) => self.compute(to, inst),
            _ => self.emit(ByteOp::Copy(to, own(value))),
        }
    }

    fn statement(&mut self, value: Value, inst: Inst) {
        let op = match inst {
            Inst::Store(address, stored) => return self.store(address, stored),
            Inst::Guard(test, reason) => ByteOp::Within(reason, self.reg(test), 1, u64::MAX - 1),
            Inst::Within {
                value,
                min,
                max,
                reason,
            } => {
                let (reg, low) = self.ranged(value, min);
                ByteOp::Within(reason, reg, low, max.abs_diff(min))
            }
            Inst::Gap {
                low,
                high,
                gap,
                reason,
            } => ByteOp::Gap(reason, self.reg(low), self.reg(high), gap),
            Inst::Pour { from, to, count }
                if let (Some(source), Some(target)) = (highs_of(from), highs_of(to)) =>
            {
                let is_queue = matches!(from.space, Space::QueueHighs(_));
                ByteOp::PourHighs(
                    [source, target],
                    is_queue,
                    self.at(from),
                    self.at(to),
                    self.reg(count),
                )
            }
            Inst::Pour { from, to, count } => ByteOp::Pour(
                self.at(from),
                self.at(to),
                self.reg(count),
                bulk::pour(from.space),
            ),
            _ => return self.compute(own(value), inst),
        };
        self.emit(op);
    }

    fn store(&mut self, address: Address, stored: Value) {
        if let Some(reg) = in_place(address) {
            return self.compute_into(reg, stored);
        }
        if let Some(base) = address.space.base() {
            let op = ByteOp::StoreHigh(self.at(address), self.reg(stored), base);
            return self.emit(op);
        }
        let at = self.at(address);
        let is_narrow = address.space == Space::Tape;
        let (base, offset) = self.offset(stored);
        let is_present = |this: &Self, value| this.waiting(value) == Some(Inst::Load(address));
        let increase = match self.waiting(base) {
            _ if is_present(self, base) => Some(None),
            Some(Inst::Binary(BinOp::Add, a, b)) if is_present(self, a) => Some(Some((b, 1))),
            Some(Inst::Binary(BinOp::Add, a, b)) if is_present(self, b) => Some(Some((a, 1))),
            Some(Inst::Binary(BinOp::Sub, a, b)) if is_present(self, a) => Some(Some((b, -1))),
            _ => None,
        };
        let op = match (increase, self.function.constant(stored)) {
            (Some(term), _) => {
                let (reg, factor) = term.map_or((layout::ZERO, 0), |(term, sign)| {
                    let (term, factor) = if sign > 0 {
                        self.scale(term)
                    } else {
                        (term, sign)
                    };
                    (self.reg(term), factor)
                });
                if is_narrow {
                    ByteOp::Increase4(at, reg, factor, offset as i32)
                } else {
                    ByteOp::Increase8(at, reg, factor, offset)
                }
            }
            (_, Some(number)) if is_narrow => ByteOp::StoreK4(at, number as i32),
            (_, Some(number)) => ByteOp::StoreScaled8(at, layout::ZERO, 0, number),
            _ if is_narrow => ByteOp::Store4(at, self.reg(stored)),
            _ => match self.scale(base) {
                (_, 1) if offset == 0 => ByteOp::Store8(at, self.reg(stored)),
                (term, factor) => ByteOp::StoreScaled8(at, self.reg(term), factor, offset),
            },
        };
        self.emit(op);
    }

    fn terminator(&mut self, successors: &[Option<LabelId>]) {
        let terminator = &self.function.entry().terminator;
        let id = |edge: usize| {
            successors[edge].expect("only a jump is computed before there is a profile")
        };
        match (&terminator.test, terminator.edges[0].target) {
            (Test::Always, Target::Computed(site)) => self.emit(ByteOp::Computed(site)),
            (Test::Always, _) => {
                let to = self
                    .bytecode
                    .link(id(0), Referrer::Op(self.bytecode.ops.len() as Pc, 0));
                self.emit(ByteOp::Jump(to));
            }
            (&Test::NonZero(test), _) => self.branch(test, [id(0), id(1)]),
            (Test::Switch(value, cases), _) => {
                let reg = self.reg(*value);
                let table = self.bytecode.tables.len() as u32;
                let mut order: Vec<_> = (0..cases.len()).collect();
                order.sort_unstable_by_key(|&edge| cases[edge]);
                let edges = order.iter().copied().chain([cases.len()]).zip(0..);
                let targets = edges
                    .map(|(edge, entry)| {
                        self.bytecode.link(id(edge), Referrer::Table(table, entry))
                    })
                    .collect();
                self.bytecode.tables.push(Table {
                    cases: order.iter().map(|&edge| cases[edge]).collect(),
                    targets,
                });
                self.emit(ByteOp::Switch(reg, table));
            }
        }
    }

    fn branch(&mut self, test: Value, ids: [LabelId; 2]) {
        let fused = match self.waiting(test) {
            Some(Inst::Compare(cond @ (Cond::Eq | Cond::Ne | Cond::Lt | Cond::Ge), a, b)) => {
                self.function.constant(b).map(|number| (cond, a, number))
            }
            _ => None,
        };
        let (cond, tested, number) = fused.unwrap_or((Cond::Ne, test, 0));
        let is_less = matches!(cond, Cond::Lt | Cond::Ge);
        let swapped = matches!(cond, Cond::Ne | Cond::Ge);
        let narrow = match (self.waiting(tested), i32::try_from(number)) {
            (Some(Inst::Narrow(wide)), Ok(number)) if !is_less => Some((wide, number)),
            _ => None,
        };
        let reg = self.reg(narrow.map_or(tested, |it| it.0));
        let pc = self.bytecode.ops.len() as Pc;
        let labels = ids.map(|id| self.bytecode.label(id));
        // The low bit of `counters` is the counter that the first way steps.
        let counters = 2 * self.bytecode.counters(labels) + u32::from(swapped);
        let to = [0, 1].map(|way| {
            self.bytecode.link(
                ids[usize::from(way) ^ usize::from(swapped)],
                Referrer::Op(pc, way),
            )
        });
        let fork = Fork { to, counters };
        self.emit(match narrow {
            Some((_, number)) => ByteOp::BranchEqual4(reg, number, fork),
            None if is_less => ByteOp::BranchLess(reg, number, fork),
            None => ByteOp::BranchEqual(reg, number, fork),
        });
    }
}
