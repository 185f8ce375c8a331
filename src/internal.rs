//! What esojit's own tests and benchmarks need beyond the public API.
//!
//! **Nothing here is stable.** It may change or go in any release.

use esojit_ir::code::FrontEnd;

use crate::options::Options;
use crate::outcome::Outcome;
use crate::program::Program;
pub use crate::runtime::Streams;
pub use crate::runtime::format::Formatter;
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
