//! Lowers the steps that have met integers past a word.

use super::Lowering;
use crate::code::Arithmetic;
use crate::integer::{Habits, Int, Routine, Size};
use crate::layout::OPERAND_WORDS;
use crate::ssa::{BinOp, Inst, Reason, Value};

impl Lowering<'_> {
    pub(super) fn is_wide(&self, value: Value) -> bool {
        self.out.builder.function[value].size() > Size::Word
    }

    /// The low word of `value`, and the high.
    pub(super) fn words(&mut self, value: Value) -> [Value; 2] {
        [Inst::Low(value), Inst::High(value)].map(|half| self.out.emit(half))
    }

    /// The integer with these two words, in the size that the present step has given.
    #[inline]
    pub(super) fn join(&mut self, low: Value, high: Value) -> Value {
        match self.experience.map_or(Size::Word, |it| it.habits.size()) {
            Size::Word => {
                self.out.builder.require(high, 0, 0);
                low
            }
            size => self.out.emit(Inst::Join(low, high, size)),
        }
    }

    /// Guards that `value` is a word.
    #[inline]
    pub(super) fn as_word(&mut self, value: Value) -> Value {
        if !self.is_wide(value) {
            return value;
        }
        let [low, high] = self.words(value);
        self.out.builder.require(high, 0, 0);
        low
    }

    /// A word that is zero just if `value` is.
    pub(super) fn truth(&mut self, value: Value) -> Value {
        if !self.is_wide(value) {
            return value;
        }
        let [low, high] = self.words(value);
        self.out.builder.binary(BinOp::Or, low, high)
    }

    /// The result of `arithmetic`, unless that has only ever met words.
    pub(super) fn apply_exactly(
        &mut self,
        arithmetic: Arithmetic,
        x: Value,
        mut y: Value,
    ) -> Option<Value> {
        let experience = self.experience.filter(|it| !it.habits.has(Habits::WORDS))?;
        let routine = arithmetic.routine()?;
        // A modulus is often kept in a variable. As a constant it is a mask or a shift.
        if let Some(power) = experience
            .power
            .and_then(|power| Int::double(1_i128.checked_shl(power.into())?))
        {
            let [low, high] = self.words(y);
            self.out.builder.require(low, power.low, power.low);
            self.out.builder.require(high, power.high, power.high);
            y = self.out.builder.integer(power);
        } else if routine.divides() {
            let divisor = self.truth(y);
            self.out.emit(Inst::Guard(divisor, Reason::Divisor));
        }
        Some(self.out.emit(Inst::Exact(routine, experience.habits, x, y)))
    }

    /// `value` if it may be a character's code, and else -1, which is none either.
    pub(super) fn as_character(&mut self, value: Value) -> Value {
        let [low, high] = self.words(value);
        let b = &mut self.out.builder;
        let upper = b.binary_by(BinOp::Shr, low, u32::BITS.into());
        let excess = b.binary(BinOp::Or, upper, high);
        let none = b.constant(-1);
        b.emit(Inst::Select(excess, none, low))
    }

    /// The output record for `value` in decimal.
    pub(super) fn spell(&mut self, value: Value) -> Value {
        let words = self.words(value);
        let [record, high] = self.call(Routine::Spell, words);
        self.out.builder.require(high, 0, 0);
        record
    }

    /// The two words that a `routine` of one operand gives.
    pub(super) fn call(&mut self, routine: Routine, words: [Value; 2]) -> [Value; 2] {
        let mut operands = [self.out.builder.constant(0); OPERAND_WORDS];
        operands[..2].copy_from_slice(&words);
        let low = self.out.emit(Inst::Call {
            routine,
            operands,
            may_collect: false,
        });
        [low, self.out.emit(Inst::Second(low))]
    }
}
