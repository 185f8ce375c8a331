//! What esojit's own tests and benchmarks need beyond the public API.
//!
//! **Nothing here is stable.** It may change or go in any release.

use std::sync::Arc;

use esojit_ir::code::FrontEnd;

use crate::debug::Debugger;
use crate::options::Options;
use crate::outcome::{Limit, Outcome};
use crate::program::Program;
pub use crate::runtime::Streams;
pub use crate::runtime::format::Formatter;
use crate::stats::Stats;
pub use crate::vm::{Compiled, Instruments, Recording};

/// The program's IR.
pub fn front_end(program: &Program) -> &dyn FrontEnd {
    &*program.loaded
}

/// [`Program::run_with_log`], with hooks.
pub fn run(
    program: &Program,
    streams: Streams,
    options: &Options,
    instruments: &mut Instruments,
) -> Outcome {
    program.run_instrumented(streams, options, instruments)
}

/// [`Debugger::new`], with hooks for each engine that it makes. It saves its state as often as it can
/// afford, keeps few such states, and leaves even short stretches to the tiers.
///
/// # Errors
///
/// The same.
pub fn hurried_debugger(
    program: Arc<Program>,
    options: &Options,
    instruments: impl Fn() -> Instruments<'static> + 'static,
) -> Result<Debugger, Limit> {
    Debugger::tuned(program, options, Box::new(instruments), true)
}

/// What each engine that a debugger has now has done.
pub fn debugger_stats(debugger: Debugger) -> Vec<Stats> {
    debugger.finish()
}
