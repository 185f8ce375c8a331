//! How the values of a fragment that branches to itself change from one round to the next.

use crate::build::{Renaming, Transaction};
use crate::code::Label;
use crate::ssa::{Address, Alias, BinOp, BlockId, Cond, Function, Inst, Value};

/// Larger steps count as unknown, so that a step times a number of rounds stays small.
const MAX_STEP: i64 = 1 << 20;

/// What the rounds do to one stored element.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Update {
    /// Each adds the same amount to this load of it.
    Adds(Value),
    /// The same, and then keeps only the bits of this mask.
    Wraps(Value, i64),
    /// The first sets it, and the others change nothing.
    Settles,
    /// Its address moves.
    Moves,
    /// Something else.
    Varies,
}

/// A value's relation to the load of a stored element.
#[derive(Clone, Copy)]
struct Origin {
    load: Value,
    /// It is the load plus an invariant.
    shifts: bool,
    /// It is the load or an invariant, by invariant choices.
    settles: bool,
    /// An overflow check lies between them.
    checked: bool,
    /// It is the low bits of what it would otherwise be.
    mask: Option<i64>,
}

/// The analysis.
pub struct Induction<'a> {
    pub body: &'a Function,
    /// The tested value.
    pub test: Value,
    /// Whether the loop goes on when that is not zero, or when it is.
    pub stays_if: bool,
    /// Where it goes when it ends.
    pub exit: Label,
    steps: Vec<Option<i64>>,
    origins: Vec<Option<Origin>>,
}

impl<'a> Induction<'a> {
    /// Analyses `body`, if it branches to itself.
    pub fn new(body: &'a Function) -> Option<Self> {
        let (test, labels) = body.entry().terminator.as_branch()?;
        let side = labels
            .iter()
            .position(|&label| label == body.entry().label)?;
        let steps = body
            .insts
            .iter()
            .map(|inst| matches!(inst, Inst::Const(_)).then_some(0))
            .collect();
        let origins = vec![None; body.insts.len()];
        let mut this = Self {
            body,
            test,
            stays_if: side == 0,
            exit: labels[1 - side],
            steps,
            origins,
        };
        let stores: Vec<_> = body.stores().collect();
        for (value, inst) in body.body(BlockId::ENTRY) {
            match inst {
                Inst::Load(address) => this.analyse_load(value, address, &stores),
                _ => {
                    this.steps[value.index()] =
                        this.find_step(inst).filter(|step| step.abs() <= MAX_STEP);
                    this.origins[value.index()] = this.find_origin(inst);
                }
            }
        }
        Some(this)
    }

    /// The constant by which `value` grows each round, if there is one.
    pub fn step(&self, value: Value) -> Option<i64> {
        self.steps[value.index()]
    }

    pub fn is_invariant(&self, value: Value) -> bool {
        self.step(value) == Some(0)
    }

    /// What the rounds do to the element that `value` is stored to.
    pub fn update(&self, address: Address, value: Value) -> Update {
        if !address.index.is_none_or(|index| self.is_invariant(index)) {
            return Update::Moves;
        }
        if self
            .body
            .stores()
            .any(|(other, _)| self.body.alias(address, other) == Alias::Unknown)
        {
            return Update::Varies;
        }
        match self.origins[value.index()]
            .filter(|origin| self.body[origin.load] == Inst::Load(address))
        {
            Some(Origin {
                load,
                shifts: true,
                mask,
                ..
            }) => mask.map_or(Update::Adds(load), |mask| Update::Wraps(load, mask)),
            Some(origin) if origin.settles => Update::Settles,
            _ if self.is_invariant(value) => Update::Settles,
            _ => Update::Varies,
        }
    }

    /// Whether `value` is the load of a stored element plus an invariant.
    pub fn is_shifted(&self, value: Value) -> bool {
        self.origins[value.index()].is_some_and(|origin| origin.shifts)
    }

    /// Whether the additions that make `value` are checked for overflow.
    pub fn is_checked(&self, value: Value) -> bool {
        self.origins[value.index()].is_some_and(|origin| origin.checked)
    }

    /// `test` as a comparison that holds when its truth is `truth`. The right side may be zero.
    pub fn comparison(&self, test: Value, truth: bool) -> (Cond, Value, Option<Value>) {
        let (cond, left, right) = match self.body[test] {
            Inst::Compare(cond, left, right) => (cond, left, Some(right)),
            _ => (Cond::Ne, test, None),
        };
        (if truth { cond } else { cond.negated() }, left, right)
    }

    /// Computes in `out`, for each value that is a load plus an invariant, that invariant.
    pub fn amounts(&self, out: &mut Transaction, first: &Renaming) -> Vec<Option<Value>> {
        let mut amounts = vec![None; self.body.insts.len()];
        for (value, inst) in self.body.body(BlockId::ENTRY) {
            if self.is_shifted(value) {
                let amount = match inst {
                    Inst::Load(_) => Inst::Const(0),
                    Inst::Binary(BinOp::And, moving, _) => {
                        amounts[value.index()] = amounts[moving.index()];
                        continue;
                    }
                    _ => inst.map(|operand| match amounts[operand.index()] {
                        Some(amount) if !self.is_invariant(operand) => amount,
                        _ => first[operand],
                    }),
                };
                amounts[value.index()] = Some(out.emit(amount));
            }
        }
        amounts
    }

    fn analyse_load(&mut self, load: Value, address: Address, stores: &[(Address, Value)]) {
        if !address.index.is_none_or(|index| self.is_invariant(index)) {
            return;
        }
        let mut meeting = stores
            .iter()
            .filter(|store| self.body.alias(store.0, address) != Alias::Distinct);
        match (meeting.next(), meeting.next()) {
            (None, _) => self.steps[load.index()] = Some(0),
            (Some(&(stored_at, stored)), None) if stored_at == address => {
                self.origins[load.index()] = Some(Origin {
                    load,
                    shifts: true,
                    settles: true,
                    checked: false,
                    mask: None,
                });
                if let Inst::Binary(BinOp::Add, base, step) | Inst::Checked(BinOp::Add, base, step) =
                    self.body[stored]
                    && base == load
                {
                    let step = self.body.constant(step);
                    self.steps[load.index()] =
                        step.filter(|step| (-MAX_STEP..=MAX_STEP).contains(step));
                }
            }
            _ => {}
        }
    }

    fn find_step(&self, inst: Inst) -> Option<i64> {
        match inst {
            _ if inst.is_bulk() => None,
            _ if inst.all_operands(|operand| self.is_invariant(operand)) => Some(0),
            Inst::Binary(op, a, b) | Inst::Checked(op, a, b) => match op {
                BinOp::Add | BinOp::Sub => op.apply(self.step(a)?, self.step(b)?),
                BinOp::Mul => self
                    .step(a)?
                    .checked_mul(self.body.constant(b)?)
                    .filter(|&step| step != i64::MIN),
                _ => None,
            },
            _ => None,
        }
    }

    fn find_origin(&self, inst: Inst) -> Option<Origin> {
        let origin =
            |value: Value| self.origins[value.index()].filter(|_| !self.is_invariant(value));
        match inst {
            Inst::Binary(op @ (BinOp::Add | BinOp::Sub), a, b)
            | Inst::Checked(op @ (BinOp::Add | BinOp::Sub), a, b) => {
                let (moving, fixed) = if op == BinOp::Add && self.is_invariant(a) {
                    (b, a)
                } else {
                    (a, b)
                };
                let origin = origin(moving).filter(|origin| {
                    origin.shifts && origin.mask.is_none() && self.is_invariant(fixed)
                })?;
                Some(Origin {
                    settles: false,
                    checked: origin.checked || matches!(inst, Inst::Checked(..)),
                    ..origin
                })
            }
            Inst::Binary(BinOp::And, moving, mask) => {
                let mask = self
                    .body
                    .constant(mask)
                    .filter(|&it| it > 0 && it & it.wrapping_add(1) == 0)?;
                let origin =
                    origin(moving).filter(|it| it.shifts && it.mask.is_none() && !it.checked)?;
                Some(Origin {
                    settles: false,
                    mask: Some(mask),
                    ..origin
                })
            }
            Inst::Select(test, a, b) if self.is_invariant(test) => match (origin(a), origin(b)) {
                (Some(a), Some(b)) if (a.load, a.mask) == (b.load, b.mask) => Some(Origin {
                    mask: a.mask,
                    load: a.load,
                    shifts: a.shifts && b.shifts,
                    settles: a.settles && b.settles,
                    checked: a.checked || b.checked,
                }),
                (Some(only), None) if self.is_invariant(b) => Some(Origin {
                    shifts: false,
                    ..only
                }),
                (None, Some(only)) if self.is_invariant(a) => Some(Origin {
                    shifts: false,
                    ..only
                }),
                _ => None,
            },
            _ => None,
        }
    }
}
