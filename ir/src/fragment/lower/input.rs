//! Lowers readings. Each only looks at the input buffer, and takes what it found by a store of the pointer.

use super::{Lowering, pointer};
use crate::code::Reading;
use crate::integer::Routine;
use crate::layout::{self, OPERAND_WORDS};
use crate::ssa::{Address, BinOp, Inst, Reason, Space, Value};

impl Lowering<'_> {
    pub(super) fn read(&mut self, reading: Reading) -> Value {
        match reading.inline_limit() {
            Some(most) if !self.assumptions.has_odd_input => self.read_inline(most),
            _ => self.read_by_routine(reading),
        }
    }

    fn read_inline(&mut self, most: u8) -> Value {
        let next = self.advance(layout::INPUT_NEXT, 1);
        let end = self.bound(layout::INPUT_END);
        self.gap(next, end, 1, Reason::Input);
        let value = self.out.load(Address::at(Space::Input, next, 0));
        self.expect(value, 0, most.into());
        value
    }

    fn read_by_routine(&mut self, reading: Reading) -> Value {
        let next = self.out.load(pointer(layout::INPUT_NEXT));
        let mut operands = [self.out.builder.constant(0); OPERAND_WORDS];
        operands[..2].copy_from_slice(&[next, self.out.builder.constant(reading as i64)]);
        let value = self.out.emit(Inst::Call {
            routine: Routine::Read,
            operands,
            may_collect: false,
        });
        let count = self.out.emit(Inst::Second(value));
        self.expect(count, 0, layout::INPUT_BYTES.into());
        // The routine keeps to the buffer, but the checker does not take its word for that.
        let after = self.out.builder.binary(BinOp::Add, next, count);
        let end = self.bound(layout::INPUT_END);
        self.gap(after, end, 0, Reason::Input);
        self.out.store(pointer(layout::INPUT_NEXT), after);
        // These always hold, and spare checks of what is done with the value.
        match reading {
            Reading::Byte | Reading::ByteOfLine | Reading::Key => {
                self.expect(value, -1, u8::MAX.into());
            }
            Reading::Char => self.expect(value, -1, u32::from(char::MAX).into()),
            Reading::Integer | Reading::IntegerOfLine | Reading::LineLength => {}
        }
        value
    }

    fn expect(&mut self, value: Value, min: i64, max: i64) {
        self.out.emit(Inst::Within {
            value,
            min,
            max,
            reason: Reason::Input,
        });
    }
}
