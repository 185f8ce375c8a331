//! The bytecode: a register machine whose registers are words of the arena.

use esojit_ir::code::{Label, ListId};
use esojit_ir::integer::Routine;
use esojit_ir::ssa::{BinOp, Cond, Reason};
use esojit_jit::bulk;

use super::LabelId;

/// A word of the arena: one of the interpreter's registers, or a variable used in place.
pub type Register = u32;

/// A place in the code.
pub type Pc = u32;

/// An element: the register that holds its index, and its displacement in bytes.
#[derive(Clone, Copy, Debug)]
pub struct At(pub Register, pub i32);

/// The two targets of a branch, and the pair of counters that they step.
#[derive(Clone, Copy, Debug)]
pub struct Fork {
    pub to: [Pc; 2],
    pub counters: u32,
}

/// Something that is made for each kind of operation, from its tag.
pub trait ByTag {
    type Made;

    fn make<const TAG: u8>(self) -> Self::Made;
}

/// Declares the operations, and from the same list a way from each to its tag as a constant.
macro_rules! byte_ops {
    ($($(#[$doc:meta])* $name:ident $(($($operand:ty),*))?,)*) => {
        /// One instruction. A result comes first. `K` in a name stands for a constant operand, and
        /// a number for an element's width in bytes.
        #[derive(Clone, Copy, Debug)]
        #[repr(u8)]
        pub enum ByteOp {
            $($(#[$doc])* $name $(($($operand),*))?,)*
        }

        enum Tag {
            $($name,)*
        }

        impl ByteOp {
            #[inline]
            pub fn by_tag<T: ByTag>(&self, maker: T) -> T::Made {
                match self {
                    $(Self::$name { .. } => maker.make::<{ Tag::$name as u8 }>(),)*
                }
            }
        }
    };
}

byte_ops! {
    Const(Register, i64),
    Copy(Register, Register),
    Add(Register, Register, Register),
    AddK(Register, Register, i64),
    Sub(Register, Register, Register),
    Mul(Register, Register, Register),
    MulK(Register, Register, i64),
    And(Register, Register, Register),
    AndK(Register, Register, i64),
    SarK(Register, Register, u32),
    /// Any other operation.
    Binary(BinOp, Register, Register, Register),
    CheckedAdd(Register, Register, Register),
    CheckedAddK(Register, Register, i64),
    CheckedSub(Register, Register, Register),
    CheckedMul(Register, Register, Register),
    CheckedMulK(Register, Register, i64),
    Compare(Cond, Register, Register, Register),
    /// Whether the operand less the first constant is at most the second, unsigned.
    InRange(Register, Register, i64, u64),
    Select(Register, Register, Register, Register),
    Narrow(Register, Register),
    /// By how much, and the ring's size.
    Turn(Register, Register, u32, u32),
    /// Whether it gives the remainder, and the two words of the dividend and the divisor.
    Divide(bool, Register, Register, Register, Register),
    /// Calls a routine, whose operands are in their slots, and says whether it may collect.
    Call(Register, Routine, bool),
    /// These take the slot that says where the element's space is.
    LoadHigh(Register, At, Register),
    StoreHigh(At, Register, Register),
    Load1(Register, At),
    Load4(Register, At),
    Load8(Register, At),
    Store4(At, Register),
    Store8(At, Register),
    StoreK4(At, i32),
    /// Stores the operand times the first constant, plus the second.
    StoreScaled8(At, Register, i32, i64),
    /// Adds the operand times the first constant, and the second, to an element.
    Increase4(At, Register, i32, i32),
    Increase8(At, Register, i32, i64),
    /// Exits unless the operand less the first constant is at most the second, unsigned.
    Within(Reason, Register, i64, u64),
    Gap(Reason, Register, Register, i32),
    /// The width, the first element, the operand, the limit, which the result replaces, and the
    /// stride.
    Scan(u8, At, Register, Register, i32, bulk::Scan),
    /// The same for high words, with the slot that says where they are, and the comparison.
    ScanHighs(Cond, Register, At, Register, Register, i32),
    Seek4(Register, At, i32),
    Seek8(Register, At, i32),
    Pour(At, At, Register, bulk::Pour),
    /// The same for the high words of these two lists, of which the first may be a queue.
    PourHighs([ListId; 2], bool, At, At, Register),
    /// Returns to the dispatch loop, and goes on from there.
    Pause,
    Jump(Pc),
    /// Takes the first way if the operand equals the constant.
    BranchEqual(Register, i64, Fork),
    BranchEqual4(Register, i32, Fork),
    BranchLess(Register, i64, Fork),
    /// Jumps by a table of the bytecode's.
    Switch(Register, u32),
    /// Starts a label while there is a tier to go up to, and counts down its visits.
    Count(LabelId, u32),
    /// Leaves it to the engine to go on with a label.
    Leave(LabelId),
    /// Leaves it to the engine to make the computed jump of this label's block.
    Computed(Label),
}

impl ByteOp {
    /// The register that it writes, the first that it reads, and the element that it uses.
    #[inline]
    pub const fn parts(&self) -> (Option<Register>, Option<Register>, Option<At>) {
        match *self {
            Self::Const(to, _)
            | Self::ScanHighs(.., to, _)
            | Self::Call(to, ..)
            | Self::LoadHigh(to, ..) => (Some(to), None, None),
            Self::StoreHigh(_, a, _) => (None, Some(a), None),
            Self::Copy(to, a)
            | Self::Add(to, a, _)
            | Self::AddK(to, a, _)
            | Self::Sub(to, a, _)
            | Self::Mul(to, a, _)
            | Self::MulK(to, a, _)
            | Self::And(to, a, _)
            | Self::AndK(to, a, _)
            | Self::SarK(to, a, _)
            | Self::Binary(_, to, a, _)
            | Self::CheckedAdd(to, a, _)
            | Self::CheckedAddK(to, a, _)
            | Self::CheckedSub(to, a, _)
            | Self::CheckedMul(to, a, _)
            | Self::CheckedMulK(to, a, _)
            | Self::Compare(_, to, a, _)
            | Self::InRange(to, a, ..)
            | Self::Select(to, a, ..)
            | Self::Narrow(to, a)
            | Self::Divide(_, to, a, ..)
            | Self::Turn(to, a, ..) => (Some(to), Some(a), None),
            Self::Load1(to, at)
            | Self::Load4(to, at)
            | Self::Load8(to, at)
            | Self::Seek4(to, at, _)
            | Self::Seek8(to, at, _) => (Some(to), None, Some(at)),
            Self::Scan(_, at, _, to, ..) => (Some(to), None, Some(at)),
            Self::StoreK4(at, _) => (None, None, Some(at)),
            Self::Store4(at, a)
            | Self::Store8(at, a)
            | Self::StoreScaled8(at, a, ..)
            | Self::Increase4(at, a, ..)
            | Self::Increase8(at, a, ..) => (None, Some(a), Some(at)),
            Self::Within(_, a, ..)
            | Self::Gap(_, a, ..)
            | Self::BranchEqual(a, ..)
            | Self::BranchEqual4(a, ..)
            | Self::BranchLess(a, ..)
            | Self::Switch(a, _) => (None, Some(a), None),
            Self::Pour(..)
            | Self::PourHighs(..)
            | Self::Pause
            | Self::Jump(_)
            | Self::Count(..)
            | Self::Leave(_)
            | Self::Computed(_) => (None, None, None),
        }
    }

    /// The number of its variant.
    #[inline]
    pub const fn tag(&self) -> u8 {
        // SAFETY: an enum with `repr(u8)` starts with its tag.
        unsafe { *std::ptr::from_ref(self).cast() }
    }
}
