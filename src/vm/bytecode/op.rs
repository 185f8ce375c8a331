//! The bytecode: a register machine whose registers are words of the arena.

use esojit_ir::code::Label;
use esojit_ir::ssa::{BinOp, Cond, Reason};
use esojit_jit::bulk;

use super::UnitId;

/// A word of the arena: one of the interpreter's registers, or a variable used in place.
pub type Reg = u32;

/// A place in the code.
pub type Pc = u32;

/// An element: the register that holds its index, and its displacement in bytes.
#[derive(Clone, Copy, Debug)]
pub struct At(pub Reg, pub i32);

/// The two ways of a branch, and the pair of counters that they step.
#[derive(Clone, Copy, Debug)]
pub struct Ways {
    pub to: [Pc; 2],
    pub counters: u32,
}

/// One instruction. A result comes first. `K` in a name stands for a constant operand, and a number
/// for an element's width in bytes.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub enum Op {
    Const(Reg, i64),
    Copy(Reg, Reg),
    Add(Reg, Reg, Reg),
    AddK(Reg, Reg, i64),
    Sub(Reg, Reg, Reg),
    Mul(Reg, Reg, Reg),
    MulK(Reg, Reg, i64),
    And(Reg, Reg, Reg),
    AndK(Reg, Reg, i64),
    SarK(Reg, Reg, u32),
    /// Any other operation.
    Binary(BinOp, Reg, Reg, Reg),
    CheckedAdd(Reg, Reg, Reg),
    CheckedAddK(Reg, Reg, i64),
    CheckedSub(Reg, Reg, Reg),
    CheckedMul(Reg, Reg, Reg),
    CheckedMulK(Reg, Reg, i64),
    Compare(Cond, Reg, Reg, Reg),
    /// Whether the operand less the first constant is at most the second, unsigned.
    InRange(Reg, Reg, i64, u64),
    Select(Reg, Reg, Reg, Reg),
    Narrow(Reg, Reg),
    /// By how much, and the ring's size.
    Turn(Reg, Reg, u32, u32),
    Load1(Reg, At),
    Load4(Reg, At),
    Load8(Reg, At),
    Store4(At, Reg),
    Store8(At, Reg),
    StoreK4(At, i32),
    /// Stores the operand times the first constant, plus the second.
    StoreScaled8(At, Reg, i32, i64),
    /// Adds the operand times the first constant, and the second, to an element.
    Increase4(At, Reg, i32, i32),
    Increase8(At, Reg, i32, i64),
    /// Exits unless the operand less the first constant is at most the second, unsigned.
    Within(Reason, Reg, i64, u64),
    Gap(Reason, Reg, Reg, i32),
    /// The width, the first element, the operand, the limit, which the result replaces, and the stride.
    Scan(u8, At, Reg, Reg, i32, bulk::Scan),
    Seek(Reg, At, i32),
    Pour(At, At, Reg, bulk::Pour),
    /// Returns to the dispatch loop, and goes on from there.
    Pause,
    Jump(Pc),
    /// Takes the first way if the operand equals the constant.
    BranchEqual(Reg, i64, Ways),
    BranchEqual4(Reg, i32, Ways),
    BranchLess(Reg, i64, Ways),
    /// Jumps by a table of the bytecode's.
    Switch(Reg, u32),
    /// Starts a unit while there is a tier to go up to, and counts down its visits.
    Count(UnitId, u32),
    /// Leaves it to the engine to go on with a unit.
    Leave(UnitId),
    /// Leaves it to the engine to make the computed jump of this label's block.
    Computed(Label),
}

impl Op {
    /// The register that it writes, the first that it reads, and the element that it uses.
    #[inline]
    pub const fn parts(&self) -> (Option<Reg>, Option<Reg>, Option<At>) {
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
            Self::Load1(to, at) | Self::Load4(to, at) | Self::Load8(to, at) | Self::Seek(to, at, _) => {
                (Some(to), None, Some(at))
            }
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
