//! Lowers readings. Each only looks at the input buffer, and takes what it found by a store of the pointer.

use super::{Lowering, pointer};
use crate::code::Reading;
use crate::integer::{Int, Routine};
use crate::layout;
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
        let number = self.out.builder.constant(reading as i64);
        let [value, count] = self.call(Routine::Read, [next, number]);
        self.expect(count, 0, layout::INPUT_BYTES.into());
        // The routine keeps to the buffer, but the checker does not take its word for that.
        let after = self.out.builder.binary(BinOp::Add, next, count);
        let end = self.bound(layout::INPUT_END);
        self.gap(after, end, 0, Reason::Input);
        self.out.store(pointer(layout::INPUT_NEXT), after);
        match reading {
            Reading::Integer if self.experience.is_some() => return self.parse([next, after]),
            Reading::Integer => self.out.builder.require(value, i64::MIN + 1, i64::MAX),
            // The guards below never fail. They spare checks of what is done with the value.
            Reading::Byte | Reading::ByteOfLine | Reading::Key => {
                self.expect(value, -1, u8::MAX.into());
            }
            Reading::Char => self.expect(value, -1, u32::from(char::MAX).into()),
            Reading::IntegerOfLine | Reading::LineLength => {}
        }
        value
    }

    fn parse(&mut self, span: [Value; 2]) -> Value {
        let [low, high] = self.call(Routine::Parse, span);
        self.out.builder.require(high, Int::REFUSED + 1, i64::MAX);
        self.join(low, high)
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
