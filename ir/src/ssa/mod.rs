//! The fast level: single assignment over 64-bit words.
//!
//! Two invariants make exits free of snapshots:
//!
//! - **Memory is the state.** Values only cache it. Between blocks the arena holds exactly what the
//!   careful evaluator would, but for the stores that a block of an inner loop says it
//!   [owes](Inst::Owe).
//! - **A block checks first and stores last.** Wherever an instruction may exit, the arena is a
//!   correct state for the block's label, and the careful evaluator resumes there.
//!
//! So a guard may fail for any reason, however cautious. It must only not pass wrongly.

mod address;
mod flow;
mod function;
mod inst;
mod parse;
mod print;
mod range;
mod verify;

pub use address::{Address, Alias, Space};
pub use flow::{Flow, Visit};
pub use function::{BasicBlock, BlockId, Edge, Function, Target, Terminator, Test};
pub use inst::{BinOp, Cond, Inst, Reason, Value};
pub use parse::parse;
pub use range::Range;
pub(crate) use verify::verified;
pub use verify::verify;
