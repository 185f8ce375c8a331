//! The virtual machine: it runs each label in the best tier that has code for it.
//!
//! Each part owns one concern, and uses only those above it.
//!
//! | Part | Owns |
//! |---|---|
//! | [`cost`], [`fuel`] | The price of work, and when to poll. |
//! | [`report`], [`careful`] | Running a block step by step. |
//! | [`bytecode`] | The interpreter, its code and its counts. |
//! | [`policy`] | Every decision to compile or to drop code. It sees only numbers. |
//! | [`compile_queue`] | Running the code generators, on this thread or another. |
//! | [`trial`], [`regions`] | Machine code, and entering it. |
//! | [`instruments`], [`monitor`] | What tools see of a run. |
//! | [`code_table`] | How each label runs, and the assumptions behind that. |
//! | [`recovery`] | Which assumption to change when guards fail. |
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
mod instruments;
mod monitor;
mod policy;
mod recovery;
mod regions;
mod report;
mod selection;
mod tiers;
mod trial;

pub use engine::run;
pub use instruments::{CompileRecord, Compiled, Instruments, Recording, RegionRecord};
