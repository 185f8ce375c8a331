//! Standalone programs, in C and in LLVM's IR.
//!
//! [`translate`] turns every reachable block into a few kinds of statement, which do all their
//! work by calling a small runtime. So the two printers differ only in syntax, and each has its
//! own copy of that runtime, of which a program gets the parts that it uses.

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

/// The sections of `runtime` that `code` needs, in order. A section starts at a line of `marker`
/// and the names that it defines, and uses only earlier ones.
fn needed_sections(runtime: &str, marker: &str, code: &str) -> String {
    let words = |text: &str| -> Vec<String> {
        let is_comment = |line: &&str| line.trim_start().starts_with(&marker[..marker.len() - 2]);
        let lines = text.lines().filter(|line| !is_comment(line));
        // Neither printer leaves a quotation mark inside a string.
        let outside_strings = lines.flat_map(|line| line.split('"').step_by(2));
        outside_strings
            .flat_map(|code| code.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'))
            .map(str::to_owned)
            .collect()
    };
    let mut used: rustc_hash::FxHashSet<_> = words(code).into_iter().collect();
    let sections: Vec<_> =
        runtime.split(marker).skip(1).filter_map(|section| section.split_once('\n')).collect();
    let mut needed = Vec::new();
    for (names, text) in sections.into_iter().rev() {
        if names.split_whitespace().any(|name| used.contains(name)) {
            used.extend(words(text));
            needed.push(text);
        }
    }
    needed.into_iter().rev().collect()
}
