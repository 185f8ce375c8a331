//! Standalone programs, in C and in LLVM's IR.
//!
//! [`translate`] turns every reachable block into a few kinds of statement, which do all their
//! work by calling a small runtime. So the two printers differ only in syntax. The runtime is
//! written in `runtime.c`, from which `runtime.ll` is made; a program gets the parts that it uses.

mod c;
mod llvm;
mod plan;
mod translate;

use esojit_ir::reach;

use crate::{Diagnostic, Program};

/// The most blocks that a program may have. No C compiler copes with a function of anything like it.
const MAX_BLOCKS: usize = 1 << 20;

/// A language to generate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// C11, with POSIX for input and output.
    C,
    /// Textual LLVM IR with typed pointers, which clang 14 needs and later ones accept.
    Llvm,
}

/// The source of a program that does what `program` does, and calls itself `name` in messages.
///
/// # Errors
///
/// If it has too many blocks.
pub fn generate(program: &Program, name: &str, dialect: Dialect, trace: bool) -> Result<String, Diagnostic> {
    let too_many =
        || Diagnostic::whole("too-large", "the program has too many paths to translate; use `esojit run`");
    let reach = reach::explore(&*program.loaded, trace, MAX_BLOCKS).ok_or_else(too_many)?;
    let plan = translate::program(program, &reach, name, trace);
    Ok(match dialect {
        Dialect::C => c::print(&plan),
        Dialect::Llvm => llvm::print(&plan),
    })
}
