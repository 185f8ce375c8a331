//! Builds SSA, and simplifies it on the way. Every pass makes its output with what is here.
//!
//! The [`Builder`] puts each instruction through [`fold_constants`], [`fold_integers`] and
//! [`merge_checks`]. A [`Transaction`] builds one fragment with it, and ends by running
//! [`remove_dead_code`].

pub mod fold_constants;
pub mod fold_integers;
pub mod fold_wraps;
pub mod merge_checks;
pub mod remove_dead_code;
mod transaction;

use rustc_hash::FxHashMap;

use crate::integer::{Int, Routine, Size};
use crate::layout;
use crate::ssa::{Address, BinOp, Cond, Function, Inst, Range, Reason, Space, Value};
pub use transaction::{Renaming, Transaction};

/// The largest constant part of a computed address. It keeps displacements within 32 bits.
const MAX_OFFSET: i64 = 1 << 24;

/// How many constants around zero have a table of their own.
const SMALL_CONSTANTS: usize = 32;

/// What is known of a value wherever the builder now stands.
#[derive(Clone, Copy)]
struct Knowledge {
    range: Range,
    /// The range holds only while some [`Inst::Checked`] upstream stays in the code, or one that
    /// fusing may put there. See [`fold_constants`] for what it may justify.
    needs_check: bool,
}

/// One change to take back when a scope ends.
#[derive(Clone)]
enum Undo {
    Number(Inst),
    Knowledge(Value, Knowledge),
    Gap,
}

/// Folds constants, numbers values, tracks ranges and merges checks, as code is emitted.
#[derive(Clone, Default)]
pub struct Builder {
    /// What has been built.
    pub function: Function,
    body: Vec<Value>,
    knowledge: Vec<Knowledge>,
    numbers: FxHashMap<Inst, Value>,
    /// Half of all lookups are of these, which bypass `numbers`.
    small_constants: [Option<Value>; SMALL_CONSTANTS],
    /// Pairs of indices with their proven distance; a later entry is the stronger.
    gaps: Vec<(Value, Value, i32)>,
    /// The guards of the open block by their operands. A later guard may tighten one.
    open_guards: Vec<((Value, Option<Value>), Value)>,
    /// Absent until a scope is opened: fragments need none.
    undo: Option<Vec<Undo>>,
}

impl Builder {
    /// A builder with room for so many values.
    pub fn with_capacity(values: usize) -> Self {
        let mut builder = Self::default();
        builder.function.insts.reserve(values);
        builder.body.reserve(values);
        builder.knowledge.reserve(values);
        builder.numbers.reserve(values / 2);
        builder
    }

    /// Adds `inst` to the open block, unless something simpler does the same. The value of an
    /// instruction without a result means nothing.
    pub fn emit(&mut self, inst: Inst) -> Value {
        if let Inst::Const(number) = inst {
            return self.constant(number);
        }
        let inst = self.normalise(inst);
        if inst.is_guard() {
            merge_checks::emit(self, inst);
            return Value(0);
        }
        if inst.reads() || !inst.has_result() {
            return self.place(inst);
        }
        let fold = if inst.is_unsized() {
            fold_integers::fold
        } else {
            fold_constants::fold
        };
        if let Some(simpler) = fold(self, inst) {
            return simpler;
        }
        if let Some(&known) = self.numbers.get(&inst) {
            return self.pinned(known);
        }
        let value = self.place(inst);
        self.numbers.insert(inst, value);
        self.log(Undo::Number(inst));
        value
    }

    /// A constant.
    #[inline]
    pub fn constant(&mut self, number: i64) -> Value {
        let define = || {
            self.knowledge.push(Knowledge {
                range: Range::new(number, number),
                needs_check: false,
            });
            self.function.define(Inst::Const(number))
        };
        match self.small_constants.get_mut(
            usize::try_from(number.wrapping_add(SMALL_CONSTANTS as i64 / 2)).unwrap_or(usize::MAX),
        ) {
            Some(known) => *known.get_or_insert_with(define),
            None => *self
                .numbers
                .entry(Inst::Const(number))
                .or_insert_with(define),
        }
    }

    /// A constant that is not big.
    pub fn integer(&mut self, number: Int) -> Value {
        let [low, high] = [number.low, number.high].map(|word| self.constant(word));
        self.emit(Inst::Join(low, high, Size::Double))
    }

    /// Guards that `value` lies from `min` to `max`, or else an integer has outgrown the code.
    pub fn require(&mut self, value: Value, min: i64, max: i64) {
        self.emit(Inst::Within {
            value,
            min,
            max,
            reason: Reason::Overflow,
        });
    }

    /// A new block parameter.
    pub fn param(&mut self) -> Value {
        self.knowledge.push(Knowledge {
            range: Range::ANY,
            needs_check: false,
        });
        self.function.define(Inst::Param)
    }

    /// `a op b`, wrapping.
    pub fn binary(&mut self, op: BinOp, a: Value, b: Value) -> Value {
        self.emit(Inst::Binary(op, a, b))
    }

    /// `a op number`, wrapping.
    pub fn binary_by(&mut self, op: BinOp, a: Value, number: i64) -> Value {
        let b = self.constant(number);
        self.binary(op, a, b)
    }

    /// Whether `a cond number`.
    pub fn compare_with(&mut self, cond: Cond, a: Value, number: i64) -> Value {
        let b = self.constant(number);
        self.emit(Inst::Compare(cond, a, b))
    }

    /// The lesser of two values.
    pub fn min(&mut self, a: Value, b: Value) -> Value {
        let less = self.emit(Inst::Compare(Cond::Lt, a, b));
        self.emit(Inst::Select(less, a, b))
    }

    /// `address` with as much as possible of its index moved into its offset.
    #[inline]
    pub fn address(&self, address: Address) -> Address {
        let Some(index) = address.index else {
            return address;
        };
        let (index, extra) = match self.function.constant(index) {
            Some(number) => (None, number),
            None => {
                let (base, extra) = self.function.split_offset(index);
                (Some(base), extra)
            }
        };
        match extra.checked_add(address.offset.into()) {
            Some(offset) if (-MAX_OFFSET..=MAX_OFFSET).contains(&offset) => Address {
                space: address.space,
                index,
                offset: offset as i32,
            },
            _ => address,
        }
    }

    /// Ends the open block and returns its instructions.
    pub fn take_body(&mut self) -> Vec<Value> {
        self.open_guards.clear();
        std::mem::take(&mut self.body)
    }

    /// How many instructions the open block has, dead ones included.
    pub fn size(&self) -> usize {
        self.body.len()
    }

    /// The open block's guards, as they now stand.
    pub fn checks(&self) -> Vec<Inst> {
        self.body
            .iter()
            .map(|&value| self.function[value])
            .filter(|inst| inst.is_guard())
            .collect()
    }

    /// Starts a scope. What is learnt in it is forgotten by [`leave`](Self::leave) of the result.
    pub fn enter(&mut self) -> usize {
        self.undo.get_or_insert_default().len()
    }

    /// Ends a scope.
    pub fn leave(&mut self, scope: usize) {
        for change in self.undo.get_or_insert_default().drain(scope..).rev() {
            match change {
                Undo::Number(inst) => drop(self.numbers.remove(&inst)),
                Undo::Knowledge(value, before) => self.knowledge[value.index()] = before,
                Undo::Gap => self.gaps.truncate(self.gaps.len() - 1),
            }
        }
    }

    /// The values that `value` can have here.
    pub fn range(&self, value: Value) -> Range {
        self.knowledge[value.index()].range
    }

    /// The same, if that rests on no overflow check.
    pub fn firm_range(&self, value: Value) -> Option<Range> {
        let Knowledge { range, needs_check } = self.knowledge[value.index()];
        (!needs_check).then_some(range)
    }

    /// Whether the firm range of `value` lies within `range`.
    fn is_within(&self, value: Value, range: Range) -> bool {
        self.firm_range(value).is_some_and(|it| range.covers(it))
    }

    /// Records that `value` lies in `range` from here on.
    pub fn learn_range(&mut self, value: Value, range: Range) {
        self.learn(value, range, false);
    }

    /// The same of a range that is firm from here on, since a test of `value` itself has shown all of it.
    fn learn_firm_range(&mut self, value: Value, range: Range) {
        self.learn(value, range, true);
    }

    fn learn(&mut self, value: Value, range: Range, is_firm: bool) {
        let before = self.knowledge[value.index()];
        if let Some(range) = before.range.intersect(range) {
            self.log(Undo::Knowledge(value, before));
            self.knowledge[value.index()] = Knowledge {
                range,
                needs_check: before.needs_check && !is_firm,
            };
        }
    }

    /// Records that `value` may yet be replaced by an [`Inst::Checked`].
    fn doubt(&mut self, value: Value) {
        self.knowledge[value.index()].needs_check = true;
    }

    /// Records whether `test` is other than zero from here on.
    pub fn learn_truth(&mut self, test: Value, truth: bool) {
        self.learn_comparison(if truth { Cond::Ne } else { Cond::Eq }, test, 0);
        if let Inst::Compare(cond, a, b) = self.function[test]
            && let Some(number) = self.function.constant(b)
        {
            self.learn_comparison(if truth { cond } else { cond.negated() }, a, number);
        }
    }

    fn learn_comparison(&mut self, cond: Cond, value: Value, number: i64) {
        if let Some(range) = self.range(value).satisfying(cond, number) {
            self.learn(value, range, cond == Cond::Eq);
        }
    }

    /// The greatest distance that is proven between two indices.
    pub fn known_gap(&self, low: Value, high: Value) -> Option<i32> {
        self.gaps
            .iter()
            .rfind(|known| (known.0, known.1) == (low, high))
            .map(|known| known.2)
    }

    fn learn_gap(&mut self, low: Value, high: Value, gap: i32) {
        self.gaps.push((low, high, gap));
        self.log(Undo::Gap);
    }

    /// The open block's guard on these operands, which is `guard` if there was none.
    fn open_guard(&mut self, operands: (Value, Option<Value>), guard: Inst) -> &mut Inst {
        let value = self
            .open_guards
            .iter()
            .find(|open| open.0 == operands)
            .map(|open| open.1)
            .unwrap_or_else(|| {
                let value = self.place(guard);
                self.open_guards.push((operands, value));
                value
            });
        &mut self.function[value]
    }

    /// Adds `inst` to the open block as it is.
    fn place(&mut self, inst: Inst) -> Value {
        self.knowledge.push(self.infer(inst));
        let value = self.function.define(inst);
        self.body.push(value);
        value
    }

    fn log(&mut self, change: Undo) {
        if let Some(undo) = &mut self.undo {
            undo.push(change);
        }
    }

    /// The constant that `value` is known to be here, or else itself.
    #[inline]
    pub fn pinned(&mut self, value: Value) -> Value {
        match self.firm_range(value) {
            Some(range) if range.min == range.max && self.function.constant(value).is_none() => {
                self.constant(range.min)
            }
            _ => value,
        }
    }

    fn normalise(&mut self, inst: Inst) -> Inst {
        match inst.map(|operand| self.pinned(operand)) {
            Inst::Load(address) => Inst::Load(self.address(address)),
            Inst::Store(address, value) => Inst::Store(self.address(address), value),
            Inst::Owe(address, value) => Inst::Owe(self.address(address), value),
            inst => inst,
        }
    }

    fn infer(&self, inst: Inst) -> Knowledge {
        let firm = |range| Knowledge {
            range,
            needs_check: false,
        };
        let derived = |range| {
            let needs_check = !inst.all_operands(|operand| self.firm_range(operand).is_some());
            Knowledge { range, needs_check }
        };
        match inst {
            Inst::Exact(Routine::AtLeast, ..) => firm(Range::BOOL),
            Inst::Checked(..) | Inst::Exact(..) => Knowledge {
                range: Range::ANY,
                needs_check: true,
            },
            Inst::Binary(op, a, b) => {
                let mut range = Range::wrapping(op, self.range(a), self.range(b));
                if op == BinOp::Mul && a == b && range != Range::ANY {
                    range.min = range.min.max(0);
                }
                let by_constant = self.function.constant(b).is_some();
                match op {
                    BinOp::Rem | BinOp::And if by_constant && self.firm_range(a).is_none() => {
                        firm(Range::wrapping(op, Range::ANY, self.range(b)))
                    }
                    _ => derived(range),
                }
            }
            Inst::Compare(..) => firm(Range::BOOL),
            Inst::Select(_, a, b) => derived(self.range(a).hull(self.range(b))),
            Inst::Narrow(_) => firm(Range::signed(32)),
            Inst::Turn { size, .. } => firm(Range::new(0, i64::from(size) - 1)),
            Inst::Load(Address {
                space: Space::Input,
                ..
            }) => firm(Range::new(0, 255)),
            Inst::Load(Address {
                space: Space::Pointer | Space::Bound,
                ..
            })
            | Inst::Scan { .. } => firm(Range::new(0, layout::MAX_INDEX)),
            _ => firm(Range::ANY),
        }
    }
}
