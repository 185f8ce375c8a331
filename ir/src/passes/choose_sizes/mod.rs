//! Turns each operation on unbounded integers into the least code that its habits and its users
//! allow.
//!
//! ```text
//! v2 = exact mul any v0, v1             v2 = mul v0, v1
//! v3 = exact rem double v2, 2^64   →    v3 = shr v2, 63     ; the high word
//! ```
//!
//! | An operation that | Becomes |
//! |---|---|
//! | only feeds a remainder by a power of two | wrapping arithmetic, however large its result |
//! | has stayed within two words, signed or not | arithmetic on pairs of words |
//! | is a product that is only added or subtracted | part of that one call |
//! | is anything else | a call of the runtime |
//!
//! Every habit that is used is guarded, so the result is exact whatever the habits claim. Wrapping
//! is exact because the low bits of a sum or a product depend only on those of its operands.

mod pairs;
mod planning;

use crate::build::{Builder, Transaction};
use crate::integer::{Habits, Int, Routine, Size};
use crate::layout::OPERAND_WORDS;
use crate::ssa::{Function, Inst, Value};
use pairs::Pair;
use planning::Choice;
pub use planning::Method;

/// `fragment` in terms of words alone, and the method of each operation, unless it is so already.
pub fn run(fragment: &Function) -> Option<(Function, Vec<Method>)> {
    fragment
        .insts
        .iter()
        .find(|inst| inst.is_unsized() || matches!(inst, Inst::Call { .. }))?;
    let choices = planning::choose(fragment);
    let mut sizing = Sizing {
        fragment,
        choices: &choices,
        forms: vec![Forms::default(); choices.len()],
        has_called: false,
    };
    let mut out = Transaction::new(4 * fragment.insts.len());
    let values = out.evaluate_with(fragment, |out, old, inst| sizing.emit(out, old, inst));
    let terminator = out.apply(fragment, &values);
    let methods = choices
        .iter()
        .filter(|it| it.is_exact)
        .filter_map(|it| it.method)
        .collect();
    Some((out.finish(fragment.entry().label, terminator), methods))
}

/// The ways in which an integer is at hand so far.
#[derive(Clone, Copy, Default)]
struct Forms {
    /// As lists hold it: the two words of an [`Int`].
    stored: Option<[Value; 2]>,
    signed: Option<Pair>,
    unsigned: Option<Pair>,
    /// Modulo 2^128.
    wrapped: Option<Pair>,
    /// The factors of a product that is left to its user, as they are stored.
    factors: Option<[[Value; 2]; 2]>,
}

/// An operand: its value in the old fragment, and in the new one if it is a word.
#[derive(Clone, Copy)]
struct Operand {
    old: Value,
    new: Value,
}

struct Sizing<'a> {
    fragment: &'a Function,
    choices: &'a [Choice],
    forms: Vec<Forms>,
    has_called: bool,
}

impl Sizing<'_> {
    fn emit(&mut self, out: &mut Transaction, old: Value, inst: Inst) -> Value {
        let b = &mut out.builder;
        match (self.fragment[old], inst) {
            (_, Inst::Join(low, high, _)) => self.forms[old.index()].stored = Some([low, high]),
            (Inst::Low(whole), Inst::Low(new)) => {
                return self.stored(b, Operand { old: whole, new })[0];
            }
            (Inst::High(whole), Inst::High(new)) => {
                return self.stored(b, Operand { old: whole, new })[1];
            }
            (Inst::Exact(.., x, y), Inst::Exact(routine, habits, new_x, new_y)) => {
                return self.operation(
                    b,
                    old,
                    routine,
                    habits,
                    [
                        Operand { old: x, new: new_x },
                        Operand { old: y, new: new_y },
                    ],
                );
            }
            (
                _,
                Inst::Call {
                    routine, operands, ..
                },
            ) => return self.call(b, routine, operands),
            _ => return out.emit(inst),
        }
        b.constant(0)
    }

    /// Returns the result if it is a word and is needed as one.
    fn operation(
        &mut self,
        b: &mut Builder,
        old: Value,
        routine: Routine,
        habits: Habits,
        operands: [Operand; 2],
    ) -> Value {
        let choice = self.choices[old.index()];
        let mut forms = Forms::default();
        if choice.is_wrapped {
            let [x, y] = operands.map(|it| self.wrapped(b, it));
            forms.wrapped = Some(pairs::wrapping(b, routine, x, y));
        }
        match choice.method.filter(|_| choice.is_exact) {
            None => {}
            Some(Method::Mask(bits)) => {
                let x = self.wrapped(b, operands[0]);
                forms.signed = Some(pairs::mask(b, x, bits));
            }
            Some(Method::Shift(bits)) => {
                let x = self.signed(b, operands[0]);
                let x = if habits.has(Habits::HALVES) {
                    pairs::halved(b, x)
                } else {
                    x
                };
                forms.signed = Some(pairs::shift(b, x, bits));
            }
            Some(Method::Unsigned) => {
                let [x, y] = operands.map(|it| self.unsigned(b, it));
                forms.unsigned = Some(pairs::unsigned(b, routine, x, y, habits.has(Habits::SHORT)));
            }
            Some(Method::Signed) => {
                let [x, y] = operands.map(|it| self.signed(b, it));
                forms.signed = Some(pairs::signed(b, routine, x, y, habits.has(Habits::SHORT)));
            }
            Some(Method::Factors) => forms.factors = Some(operands.map(|it| self.stored(b, it))),
            Some(Method::Call) => forms.stored = Some(self.call_for(b, routine, operands)),
        }
        self.forms[old.index()] = forms;
        if !choice.is_exact || habits.size() > Size::Word {
            return b.constant(0);
        }
        let [low, high] = self.stored_result(b, old);
        b.require(high, 0, 0);
        low
    }

    fn call_for(&mut self, b: &mut Builder, routine: Routine, [x, y]: [Operand; 2]) -> [Value; 2] {
        let zero = [b.constant(0); 2];
        let fused = if routine == Routine::Add {
            Routine::AddProduct
        } else {
            Routine::SubProduct
        };
        let (routine, words) = match [x, y].map(|it| self.forms[it.old.index()].factors) {
            [_, Some([first, second])] => (fused, [first, second, self.stored(b, x)]),
            [Some([first, second]), _] => (fused, [first, second, self.stored(b, y)]),
            _ => (routine, [self.stored(b, x), self.stored(b, y), zero]),
        };
        let low = self.call(b, routine, std::array::from_fn(|at| words[at / 2][at % 2]));
        let high = b.emit(Inst::Second(low));
        b.require(high, Int::REFUSED + 1, i64::MAX);
        [low, high]
    }

    /// At the first call, all that the fragment holds of the heap is in the lists too.
    fn call(
        &mut self,
        b: &mut Builder,
        routine: Routine,
        operands: [Value; OPERAND_WORDS],
    ) -> Value {
        let may_collect = !self.has_called;
        self.has_called = true;
        b.emit(Inst::Call {
            routine,
            operands,
            may_collect,
        })
    }

    fn is_word(&self, operand: Operand) -> bool {
        self.fragment[operand.old].size() == Size::Word
    }

    fn stored(&mut self, b: &mut Builder, operand: Operand) -> [Value; 2] {
        if self.is_word(operand) {
            [operand.new, b.constant(0)]
        } else {
            self.stored_result(b, operand.old)
        }
    }

    fn stored_result(&mut self, b: &mut Builder, old: Value) -> [Value; 2] {
        if let Some(stored) = self.forms[old.index()].stored {
            return stored;
        }
        let signed = self.signed_result(b, old);
        *self.forms[old.index()]
            .stored
            .insert(pairs::to_stored(b, signed))
    }

    fn signed(&mut self, b: &mut Builder, operand: Operand) -> Pair {
        if self.is_word(operand) {
            pairs::from_word(b, operand.new)
        } else {
            self.signed_result(b, operand.old)
        }
    }

    fn signed_result(&mut self, b: &mut Builder, old: Value) -> Pair {
        let forms = &mut self.forms[old.index()];
        let signed = match (forms.signed, forms.unsigned, forms.stored) {
            (Some(signed), ..) => signed,
            (_, Some(unsigned), _) => pairs::not_negative(b, unsigned),
            (.., stored) => pairs::from_stored(b, stored.expect("the plan makes what is used")),
        };
        *forms.signed.insert(signed)
    }

    fn unsigned(&mut self, b: &mut Builder, operand: Operand) -> Pair {
        self.forms[operand.old.index()].unsigned.unwrap_or_else(|| {
            let signed = self.signed(b, operand);
            pairs::not_negative(b, signed)
        })
    }

    fn wrapped(&mut self, b: &mut Builder, operand: Operand) -> Pair {
        self.forms[operand.old.index()]
            .wrapped
            .unwrap_or_else(|| self.signed(b, operand))
    }
}
