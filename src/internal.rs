//! What esojit's own command line, tests and benchmarks need beyond the public API.
//!
//! **Nothing here is stable.** It may change or go in any release.

use esojit_ir::code::{FrontEnd, Label, Position};

pub use crate::emit::{Dialect, generate};
pub use crate::runtime::Streams;
pub use crate::runtime::format::Formatter;
pub use crate::source::{MAX_SOURCE_BYTES, Source, printable};
pub use crate::vm::bytecode::Bytecode;
pub use crate::vm::{Compiled, Event, Instruments, Recording, RegionRecord};
use crate::{Diagnostic, Options, Outcome, Program};

/// The decoded text that positions refer to.
pub fn source(program: &Program) -> &Source {
    &program.source
}

/// The program's IR.
pub fn front_end(program: &Program) -> &dyn FrontEnd {
    &*program.loaded
}

/// [`Program::run_with_log`], with hooks.
pub fn run(program: &Program, streams: Streams, options: &Options, instruments: &mut Instruments) -> Outcome {
    program.run_instrumented(streams, options, instruments)
}

/// Every warning, those of loading included, in order of position.
pub fn lint(program: &Program) -> Vec<Diagnostic> {
    let found = program.loaded.lint().into_iter().map(|problem| problem.locate(&program.source));
    let mut all: Vec<_> = program.warnings().iter().cloned().chain(found).collect();
    all.sort_by_key(Diagnostic::position);
    all
}

/// Where the block at `label` starts, as `line:column`.
pub fn place(program: &Program, label: Label) -> String {
    program.source.place(program.loaded.block(label, false).position())
}

/// The command that `text`, a part of the program's source, starts with.
pub fn command<'a>(program: &Program, text: &'a str) -> &'a str {
    program.loaded.command(text)
}

/// On a grid: the cell that the block at `label` starts from, and its direction.
pub fn heading(program: &Program, label: Label) -> Option<(Position, (i64, i64))> {
    program.loaded.heading(label)
}
