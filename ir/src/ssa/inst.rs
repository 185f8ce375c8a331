//! The instructions, and the one statement of their effects.

use super::{Address, Space};
use crate::integer::{Habits, Routine, Size};
use crate::layout::OPERAND_WORDS;
use crate::text::named_enum;

/// An instruction's result, and so its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub u32);

impl Value {
    /// For tables that have a row for each value.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

named_enum! {
    /// An operation on two words. It wraps.
    BinOp {
        /// The sum.
        Add = "add",
        /// The difference.
        Sub = "sub",
        /// The product.
        Mul = "mul",
        /// The high word of the unsigned product.
        MulHigh = "mul-high",
        /// The quotient, rounded down. Guards must rule out a zero divisor and overflow.
        Div = "div",
        /// The remainder of that.
        Rem = "rem",
        /// Bitwise and.
        And = "and",
        /// Bitwise or.
        Or = "or",
        /// Bitwise exclusive or.
        Xor = "xor",
        /// Shift left, by a constant below 64.
        Shl = "shl",
        /// Signed shift right, likewise.
        Sar = "sar",
        /// Unsigned shift right, likewise.
        Shr = "shr",
    }
}

impl BinOp {
    /// The result, unless it divides by zero.
    #[inline]
    pub fn apply(self, a: i64, b: i64) -> Option<i64> {
        let rounds_up = || a.wrapping_rem(b) != 0 && (a ^ b) < 0;
        Some(match self {
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Mul => a.wrapping_mul(b),
            Self::MulHigh => crate::wide::mul_add(a as u64, b as u64, 0, 0).1 as i64,
            Self::Div | Self::Rem if b == 0 => return None,
            Self::Div => a.wrapping_div(b) - i64::from(rounds_up()),
            Self::Rem => a.wrapping_rem(b) + if rounds_up() { b } else { 0 },
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Shl => a.wrapping_shl(b as u32),
            Self::Sar => a.wrapping_shr(b as u32),
            Self::Shr => (a as u64).wrapping_shr(b as u32) as i64,
        })
    }

    /// Whether the operands may change places.
    pub const fn commutes(self) -> bool {
        matches!(
            self,
            Self::Add | Self::Mul | Self::MulHigh | Self::And | Self::Or | Self::Xor
        )
    }
}

named_enum! {
    /// A comparison of two words.
    Cond {
        /// Equal.
        Eq = "eq",
        /// Not equal.
        Ne = "ne",
        /// Less.
        Lt = "lt",
        /// Greater or equal.
        Ge = "ge",
        /// Less, unsigned.
        Below = "below",
        /// Greater or equal, unsigned.
        NotBelow = "not-below",
    }
}

impl Cond {
    /// Whether it holds of `a` and `b`.
    #[inline]
    pub const fn holds(self, a: i64, b: i64) -> bool {
        match self {
            Self::Eq => a == b,
            Self::Ne => a != b,
            Self::Lt => a < b,
            Self::Ge => a >= b,
            Self::Below => (a as u64) < b as u64,
            Self::NotBelow => a as u64 >= b as u64,
        }
    }

    /// The one that holds when this does not.
    #[must_use]
    pub const fn negated(self) -> Self {
        match self {
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::Lt => Self::Ge,
            Self::Ge => Self::Lt,
            Self::Below => Self::NotBelow,
            Self::NotBelow => Self::Below,
        }
    }
}

named_enum! {
    /// Why a guard sends a block to the careful evaluator.
    Reason {
        /// A list holds too few values, or a big integer is among them.
        Depth = "depth",
        /// A storage must grow.
        Capacity = "capacity",
        /// A pointer or address is out of bounds, or meets a cell that is held as a variable.
        Bounds = "bounds",
        /// An integer is larger than the code has room for.
        Overflow = "overflow",
        /// A value is larger than the code assumed.
        Width = "width",
        /// A divisor is zero.
        Divisor = "divisor",
        /// The output buffer is full.
        Output = "output",
        /// The input buffer does not hold the next reading, or that is not of the kind that the code can take.
        Input = "input",
        /// A branch goes a way that it had never gone.
        Cold = "cold",
        /// A pair of stacks has another gap than the code was made for.
        Seat = "seat",
        /// A value that wraps by a comparison lies outside its ring.
        Wrap = "wrap",
        /// A store would change a cell that is taken for constant.
        Frozen = "frozen",
        /// More commands would run than the debugger allows.
        Steps = "steps",
        /// The debugger may want to stop.
        Trap = "trap",
    }
}

/// One instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Inst {
    /// A constant. It belongs to no block.
    Const(i64),
    /// A parameter of a block.
    Param,
    /// Wrapping arithmetic.
    Binary(BinOp, Value, Value),
    /// Adds, subtracts or multiplies, and exits if the result is no word. It stands for unbounded
    /// arithmetic, so a fragment need not exit when nothing uses the result.
    Checked(BinOp, Value, Value),
    /// 1 if the comparison holds, else 0.
    Compare(Cond, Value, Value),
    /// The second operand if the first is not zero, else the third.
    Select(Value, Value, Value),
    /// The low 32 bits, sign-extended.
    Narrow(Value),
    /// `(index + by) mod size`, of an index below `size`.
    Turn {
        /// The index.
        index: Value,
        /// Less than `size`.
        by: u32,
        /// At most 2^30.
        size: u32,
    },
    /// Reads an element.
    Load(Address),
    /// Writes an element.
    Store(Address, Value),
    /// Exits if the value is zero.
    Guard(Value, Reason),
    /// Exits unless `min ≤ value ≤ max`.
    Within {
        /// What is tested.
        value: Value,
        /// The least that passes.
        min: i64,
        /// The greatest.
        max: i64,
        /// Why it exits.
        reason: Reason,
    },
    /// Exits unless `low + gap ≤ high`, of two indices.
    Gap {
        /// The lower index.
        low: Value,
        /// The higher.
        high: Value,
        /// The least distance.
        gap: i32,
        /// Why it exits.
        reason: Reason,
    },
    /// How many elements in a row compare so with `operand`. Those of a tape are narrowed first.
    Scan {
        /// The first element.
        from: Address,
        /// The distance from one to the next.
        stride: i32,
        /// The comparison, signed.
        cond: Cond,
        /// Its right-hand side.
        operand: Value,
        /// The most to look at.
        limit: Value,
    },
    /// The index of the first zero among the cells after `from`, which may lie in their
    /// [margin](Space::margin).
    Seek {
        /// The tape, or an array's cells.
        space: Space,
        /// On a tape, an index within it. In an array, one stride before such an index.
        from: Value,
        /// The distance from one cell to the next; no more than the margin.
        stride: i32,
    },
    /// Moves `count` words to the places from `to` upward, in the order that pops would give:
    /// upward from `from` in a queue, downward from just below `from` in a stack. The two do not
    /// overlap. High words are left zero where they are taken from.
    Pour {
        /// The source.
        from: Address,
        /// The destination.
        to: Address,
        /// How many; not negative.
        count: Value,
    },
    /// A store that has been put off: any exit from this block makes it first.
    Owe(Address, Value),
    /// Spends this much fuel, and yields at the block's label if none is left.
    Poll(u32),
    /// The quotient or the remainder of an unsigned number of two words. Guards must make sure that
    /// the upper is below the divisor.
    Divide {
        /// Which of the two it gives.
        is_remainder: bool,
        /// The dividend's upper word, its lower, and the divisor.
        operands: [Value; 3],
    },
    /// The low word of a routine's result. It may be refused, which its high word shows.
    Call {
        /// The routine.
        routine: Routine,
        /// The low and the high word of each operand, and then zeros.
        operands: [Value; OPERAND_WORDS],
        /// It may first free the big integers that no list holds. So it must be the first call of
        /// its basic block, and memory must be up to date.
        may_collect: bool,
    },
    /// The high word of a call's result. No other call comes between the two.
    Second(Value),
    /// The unbounded integer with these two words, which has been no larger than this. Like the
    /// next three, it lasts only until [`choose_sizes`](crate::passes::choose_sizes) has run.
    Join(Value, Value, Size),
    /// Arithmetic on unbounded integers, of which words are some. It may exit unless its habits
    /// hold, and its result is a word if they say so.
    Exact(Routine, Habits, Value, Value),
    /// The low word of an unbounded integer.
    Low(Value),
    /// Its high word.
    High(Value),
}

impl Inst {
    /// Calls `visit` with each operand's place.
    #[inline]
    pub fn operands_mut(&mut self, mut visit: impl FnMut(&mut Value)) {
        match self {
            Self::Const(_) | Self::Param | Self::Poll(_) => {}
            Self::Narrow(a)
            | Self::Second(a)
            | Self::Low(a)
            | Self::High(a)
            | Self::Guard(a, _)
            | Self::Turn { index: a, .. }
            | Self::Seek { from: a, .. }
            | Self::Within { value: a, .. } => {
                visit(a);
            }
            Self::Binary(_, a, b)
            | Self::Join(a, b, _)
            | Self::Exact(_, _, a, b)
            | Self::Checked(_, a, b)
            | Self::Compare(_, a, b)
            | Self::Gap {
                low: a, high: b, ..
            } => [a, b].into_iter().for_each(visit),
            Self::Select(a, b, c) => [a, b, c].into_iter().for_each(visit),
            Self::Divide { operands, .. } => operands.iter_mut().for_each(visit),
            Self::Call { operands, .. } => operands.iter_mut().for_each(visit),
            Self::Load(address) => address.index.iter_mut().for_each(visit),
            Self::Store(address, value) | Self::Owe(address, value) => {
                address.index.iter_mut().chain([value]).for_each(visit);
            }
            Self::Scan {
                from,
                operand,
                limit,
                ..
            } => {
                from.index
                    .iter_mut()
                    .chain([operand, limit])
                    .for_each(visit);
            }
            Self::Pour { from, to, count } => {
                from.index
                    .iter_mut()
                    .chain(&mut to.index)
                    .chain([count])
                    .for_each(visit);
            }
        }
    }

    /// Calls `visit` with each operand.
    #[inline]
    pub fn operands(mut self, mut visit: impl FnMut(Value)) {
        self.operands_mut(|value| visit(*value));
    }

    /// Whether every operand passes `test`.
    #[inline]
    pub fn all_operands(self, mut test: impl FnMut(Value) -> bool) -> bool {
        let mut all = true;
        self.operands(|value| all = all && test(value));
        all
    }

    /// The same with each operand put through `map`.
    #[inline]
    #[must_use]
    pub fn map(mut self, mut map: impl FnMut(Value) -> Value) -> Self {
        self.operands_mut(|value| *value = map(*value));
        self
    }

    /// Whether it gives a value. One that does has no other effect that matters, and may go if
    /// unused.
    pub const fn has_result(self) -> bool {
        !self.is_guard() && !self.writes() && !matches!(self, Self::Poll(_) | Self::Owe(..))
    }

    /// Whether all that it does is to exit when a test fails.
    pub const fn is_guard(self) -> bool {
        matches!(
            self,
            Self::Guard(..) | Self::Within { .. } | Self::Gap { .. }
        )
    }

    /// Whether it changes memory.
    pub const fn writes(self) -> bool {
        matches!(self, Self::Store(..) | Self::Pour { .. })
    }

    /// Whether its result depends on memory that fast code can change.
    pub const fn reads(self) -> bool {
        match self {
            Self::Load(address) => !matches!(address.space, Space::Bound | Space::Marks),
            Self::Scan { .. } | Self::Seek { .. } | Self::Call { .. } | Self::Second(_) => true,
            _ => false,
        }
    }

    /// Whether it works on many elements.
    pub const fn is_bulk(self) -> bool {
        self.calls() || matches!(self, Self::Seek { .. })
    }

    /// Whether its code calls a function.
    pub const fn calls(self) -> bool {
        matches!(
            self,
            Self::Scan { .. } | Self::Pour { .. } | Self::Call { .. }
        )
    }

    /// Whether it makes or takes an integer that has not yet become words.
    pub const fn is_unsized(self) -> bool {
        matches!(
            self,
            Self::Join(..) | Self::Exact(..) | Self::Low(_) | Self::High(_)
        )
    }

    /// The largest form of its result.
    pub const fn size(self) -> Size {
        match self {
            Self::Join(.., size) => size,
            Self::Exact(_, habits, ..) => habits.size(),
            _ => Size::Word,
        }
    }

    /// The store that it puts off, if it is an [`Owe`](Self::Owe).
    pub const fn as_owed_store(self) -> Option<Self> {
        if let Self::Owe(address, value) = self {
            Some(Self::Store(address, value))
        } else {
            None
        }
    }

    /// Whether it may leave the function.
    pub const fn may_exit(self) -> bool {
        self.reason().is_some() || matches!(self, Self::Poll(_))
    }

    /// Why it may exit to the careful evaluator.
    pub const fn reason(self) -> Option<Reason> {
        match self {
            Self::Checked(..) | Self::Exact(..) => Some(Reason::Overflow),
            Self::Guard(_, reason) | Self::Within { reason, .. } | Self::Gap { reason, .. } => {
                Some(reason)
            }
            _ => None,
        }
    }
}
