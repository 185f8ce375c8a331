//! Standalone programs, in C and in LLVM's IR.
//!
//! [`translate`] turns every reachable block into a few kinds of statement, which do all their
//! work by calling a small runtime. So the two printers differ only in syntax. The runtime is
//! written in `runtime.c` and `integers.c`, from which `runtime.ll` is made, and in `system/`; a program gets the
//! parts that it uses.

mod c;
mod llvm;
mod plan;
mod translate;

use esojit_ir::reach;

use crate::lang::{Language, Loaded};
use crate::source::{Diagnostic, Source};

/// The most blocks that a program may have. No C compiler copes with a function of anything like
/// it.
const MAX_BLOCKS: usize = 1 << 20;

/// A language to generate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// C11, with POSIX or Windows for input and output.
    C,
    /// Textual LLVM IR with typed pointers, which clang 14 needs and later ones accept. It calls the C library of
    /// the system that makes it.
    Llvm,
}

/// How to [generate](crate::Program::generate) a standalone program. Start from
/// [`Standalone::new`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Standalone {
    /// The language of its source.
    pub dialect: Dialect,
    /// What it calls itself in messages. The default is `program`.
    pub name: String,
    /// It writes each command and the state after it to standard error.
    pub trace: bool,
}

impl Standalone {
    /// The defaults, for this dialect.
    #[must_use]
    pub fn new(dialect: Dialect) -> Self {
        Self {
            dialect,
            name: "program".into(),
            trace: false,
        }
    }
}

pub fn generate(
    language: Language,
    loaded: &dyn Loaded,
    source: &Source,
    standalone: &Standalone,
) -> Result<String, Diagnostic> {
    let too_many = || {
        Diagnostic::whole(
            "too-large",
            "the program has too many paths to translate; use `esojit run`",
        )
    };
    let reach = reach::explore(loaded, standalone.trace, MAX_BLOCKS).ok_or_else(too_many)?;
    let plan = translate::program(
        language,
        loaded,
        source,
        &reach,
        &standalone.name,
        standalone.trace,
    );
    Ok(match standalone.dialect {
        Dialect::C => c::print(&plan),
        Dialect::Llvm => llvm::print(&plan),
    })
}
