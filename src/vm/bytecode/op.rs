//! The bytecode: a register machine whose registers are words of the arena.

use esojit_ir::code::Label;
use esojit_ir::ssa::{BinOp, Cond, Reason};
use esojit_jit::bulk;

use super::LabelId;

/// A word of the arena: one of the interpreter's registers, or a variable used in place.
pub type Slot = u32;

/// A place in the code.
pub type Pc = u32;

/// An element: the register that holds its index, and its displacement in bytes.
#[derive(Clone, Copy, Debug)]
pub struct At(pub Slot, pub i32);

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
    Const(Slot, i64),
    Copy(Slot, Slot),
    Add(Slot, Slot, Slot),
    AddK(Slot, Slot, i64),
    Sub(Slot, Slot, Slot),
    Mul(Slot, Slot, Slot),
    MulK(Slot, Slot, i64),
    And(Slot, Slot, Slot),
    AndK(Slot, Slot, i64),
    SarK(Slot, Slot, u32),
    /// Any other operation.
    Binary(BinOp, Slot, Slot, Slot),
    CheckedAdd(Slot, Slot, Slot),
    CheckedAddK(Slot, Slot, i64),
    CheckedSub(Slot, Slot, Slot),
    CheckedMul(Slot, Slot, Slot),
    CheckedMulK(Slot, Slot, i64),
    Compare(Cond, Slot, Slot, Slot),
    /// Whether the operand less the first constant is at most the second, unsigned.
    InRange(Slot, Slot, i64, u64),
    Select(Slot, Slot, Slot, Slot),
    Narrow(Slot, Slot),
    /// By how much, and the ring's size.
    Turn(Slot, Slot, u32, u32),
    Load1(Slot, At),
    Load4(Slot, At),
    Load8(Slot, At),
    Store4(At, Slot),
    Store8(At, Slot),
    StoreK4(At, i32),
    /// Stores the operand times the first constant, plus the second.
    StoreScaled8(At, Slot, i32, i64),
    /// Adds the operand times the first constant, and the second, to an element.
    Increase4(At, Slot, i32, i32),
    Increase8(At, Slot, i32, i64),
    /// Exits unless the operand less the first constant is at most the second, unsigned.
    Within(Reason, Slot, i64, u64),
    Gap(Reason, Slot, Slot, i32),
    /// The width, the first element, the operand, the limit, which the result replaces, and the
    /// stride.
    Scan(u8, At, Slot, Slot, i32, bulk::Scan),
    Seek(Slot, At, i32),
    Pour(At, At, Slot, bulk::Pour),
    /// Returns to the dispatch loop, and goes on from there.
    Pause,
    Jump(Pc),
    /// Takes the first way if the operand equals the constant.
    BranchEqual(Slot, i64, Fork),
    BranchEqual4(Slot, i32, Fork),
    BranchLess(Slot, i64, Fork),
    /// Jumps by a table of the bytecode's.
    Switch(Slot, u32),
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
    pub const fn parts(&self) -> (Option<Slot>, Option<Slot>, Option<At>) {
        match *self {
            Self::Const(to, _) => (Some(to), None, None),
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
            | Self::Turn(to, a, ..) => (Some(to), Some(a), None),
            Self::Load1(to, at)
            | Self::Load4(to, at)
            | Self::Load8(to, at)
            | Self::Seek(to, at, _) => (Some(to), None, Some(at)),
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
