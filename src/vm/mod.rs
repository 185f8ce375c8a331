//! The virtual machine: it runs each label in the best tier that has code for it.
//!
//! Each part owns one concern, and uses only those above it.
//!
//! | Part | Owns |
//! |---|---|
//! | [`cost`], [`fuel`], [`rate`] | The price of work, when to poll, and how often things happen. |
//! | [`report`], [`careful`] | Running a block step by step. |
//! | [`sketch`] | Running code that has not earned a fragment, and when it has. |
//! | [`guest`] | Labels and blocks for an interpreter that is written in the guest language. |
//! | [`bytecode`] | The interpreter, its code and its counts. |
//! | [`policy`] | When to compile, to merge, and to drop machine code. It sees only numbers. |
//! | [`pairing`] | When two stacks are joined as a tape. It sees only numbers too. |
//! | [`compile_queue`] | Running the code generators, on this thread or another. |
//! | [`trial`], [`regions`] | Machine code, entering it, and which of two versions is the faster. |
//! | [`instruments`], [`monitor`], [`journal`] | What tools see of a run. |
//! | [`code_table`] | How each label runs, the assumptions behind that, and the budget for bytecode. |
//! | [`recovery`] | Which assumption to change when guards fail. |
//! | [`learning`] | When code is made for integers past a word. |
//! | [`selection`] | Which fragments make a region. |
//! | [`tiers`] | Carrying out the policy's decisions. |
//! | [`engine`] | The loop that passes control between all of those. |

pub mod bytecode;
mod careful;
mod code_table;
mod compile_queue;
mod cost;
mod engine;
mod fuel;
mod guest;
mod instruments;
mod journal;
mod learning;
mod monitor;
mod pairing;
mod policy;
mod rate;
mod recovery;
mod regions;
mod report;
mod selection;
mod sketch;
mod tiers;
mod trial;

pub use careful::{Careful, Next};
pub use engine::{Halt, Racer, run};
pub use guest::statement_of;
pub use instruments::{CompileRecord, Compiled, Instruments, Recording, Timing};
