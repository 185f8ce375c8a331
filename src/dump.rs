//! A program's code at each stage, as text.

use std::borrow::Cow;

use esojit_ir::check::Checker;
use esojit_ir::code::{Label, Machine, Position};
use esojit_ir::optimiser::Optimiser;
use esojit_ir::reach::{self, Reach};
use rustc_hash::FxHashSet;

use crate::lang::Loaded;
use crate::source::{Diagnostic, Source, printable};
use crate::vm::bytecode::Bytecode;
use crate::vm::{Compiled, statement_of};

/// The most blocks that are listed without running the program.
const MAX_BLOCKS: usize = 1 << 21;
/// The most characters of a source command that a comment shows.
const COMMAND_CHARS: usize = 24;

/// What to [dump](crate::Program::dump). The text is for people, and may change in any release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The front end's IR, for every block that can be reached.
    Ir,
    /// The interpreter's code.
    Bytecode,
    /// Each region's optimised IR. This stage and the next two run the program.
    Optimized,
    /// Each region in Cranelift's IR.
    Clif,
    /// Each region's machine code.
    Asm,
}

pub struct Lister<'a> {
    pub loaded: &'a dyn Loaded,
    pub source: &'a Source,
}

impl Lister<'_> {
    fn place(&self, label: Label) -> String {
        self.source
            .place(self.loaded.block(statement_of(label), false).position())
    }

    fn reach(&self) -> Result<Reach, Diagnostic> {
        reach::explore(self.loaded, false, MAX_BLOCKS).ok_or_else(|| {
            Diagnostic::whole("too-large", "the program has too many blocks to list")
        })
    }

    pub fn blocks(&self) -> Result<String, Diagnostic> {
        let note = |position: Position| {
            let command = self.loaded.command(self.source.from(position));
            let word: String = command.chars().take(COMMAND_CHARS).collect();
            format!("{} {}", self.source.place(position), printable(&word))
                .trim_end()
                .to_owned()
        };
        let block = |label: Label| self.loaded.block(label, false).annotated(&note);
        Ok(self
            .reach()?
            .blocks
            .iter()
            .map(|it| format!("{}:\n{}", it.label, block(it.label)))
            .collect())
    }

    /// The bytecode as a run would first make it, from the entry on.
    pub fn bytecode(&self) -> Result<String, Diagnostic> {
        let reach = self.reach()?;
        let mut optimiser = Optimiser::new(self.loaded, &|| false);
        let mut bytecode = Bytecode::default();
        let mut checker = Checker::new(self.loaded.machine());
        if let Machine::Array { cells, named } = self.loaded.machine() {
            optimiser
                .assumptions_mut()
                .window
                .widen(cells - 1, &named, cells);
        }
        let mut pending: Vec<_> = self
            .loaded
            .goto_targets()
            .into_iter()
            .rev()
            .chain([self.loaded.entry()])
            .collect();
        let mut seen = FxHashSet::default();
        while let Some(label) = pending.pop() {
            if !reach.contains(label) || !seen.insert(label) {
                continue;
            }
            let id = bytecode.id(label);
            let fused = optimiser.fused(label);
            let installed = fused.as_ref().and_then(|fused| {
                let proved = checker
                    .prove(Cow::Borrowed(fused.best()), self.loaded.ring_size(label))
                    .ok()?;
                bytecode.install(id, &proved, None).ok()?;
                Some(proved)
            });
            match installed {
                Some(fragment) => pending.extend(
                    fragment
                        .entry()
                        .terminator
                        .edges
                        .iter()
                        .rev()
                        .filter_map(|edge| edge.label()),
                ),
                None => pending.extend(self.loaded.block(label, false).successors()),
            }
        }
        Ok(bytecode.listing(&|label| self.place(label)))
    }

    /// The text of new code, if it has any at `stage`.
    pub fn region(&self, stage: Stage, compiled: &Compiled) -> Option<String> {
        let note = |label| self.place(label);
        let labels: Vec<_> = compiled
            .function
            .blocks
            .iter()
            .map(|block| block.label)
            .collect();
        let body = match stage {
            Stage::Clif => compiled.code.clif(&labels, &note)?,
            Stage::Asm => compiled.code.assembly(&note),
            // Both tiers get the same IR.
            _ if compiled.is_promotion => return None,
            _ => compiled.function.annotated(&note),
        };
        let Compiled {
            region,
            replaced,
            tier,
            root,
            ..
        } = compiled;
        let merger = if *replaced > 0 {
            format!(", in place of {replaced}")
        } else {
            String::new()
        };
        Some(format!(
            "; region {region}{merger}, {tier}, from {}\n{body}\n",
            note(*root)
        ))
    }
}
