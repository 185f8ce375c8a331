//! The languages. Each has a module that ends in IR, and a row in the table here.

mod aheui;
mod ahhh;
mod auld;
mod definition;
mod hsamsniarb;
mod hugo;
mod scene;

use std::fmt;
use std::path::Path;

use crate::source::{Diagnostic, Source};
use crate::watch::Watch;
use definition::{Definition, Likeness};
pub use definition::{Form, Loaded};
pub use scene::{Gauge, Scene};

/// A language that esojit runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// AHHH: a tape of 32-bit cells and two registers.
    Ahhh,
    /// Hugo: postfix statements whose value is the next label.
    Hugo,
    /// Aheui: a grid of Hangul, over stacks and a queue of unbounded integers.
    Aheui,
    /// Auld Lang: a poem over a ring of cells.
    AuldLang,
    /// Hsamsniarb: one register and four commands.
    Hsamsniarb,
    /// Aheui in rpaheui's assembly.
    AheuiAssembly,
    /// Aheui in rpaheui's bytecode. A program's text is its listing, with a line for each instruction.
    AheuiBytecode,
}

const TABLE: [(Language, &Definition); 7] = [
    (Language::Ahhh, &ahhh::DEFINITION),
    (Language::Hugo, &hugo::DEFINITION),
    (Language::Aheui, &aheui::DEFINITION),
    (Language::AuldLang, &auld::DEFINITION),
    (Language::Hsamsniarb, &hsamsniarb::DEFINITION),
    (Language::AheuiAssembly, &aheui::ASSEMBLY),
    (Language::AheuiBytecode, &aheui::BYTECODE),
];

impl Language {
    /// Every language, without the other forms of Aheui.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::all_with_forms().filter(|it| !matches!(it, Self::AheuiAssembly | Self::AheuiBytecode))
    }

    /// The same with those.
    pub fn all_with_forms() -> impl Iterator<Item = Self> {
        TABLE.into_iter().map(|row| row.0)
    }

    pub(crate) const fn definition(self) -> &'static Definition {
        TABLE[self as usize].1
    }

    /// Its name on the command line, such as `auld`.
    pub const fn name(self) -> &'static str {
        self.definition().name
    }

    /// The language with this name or file extension, in any case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::all_with_forms().find(|it| {
            it.definition()
                .extensions
                .iter()
                .any(|known| known.eq_ignore_ascii_case(name))
        })
    }

    /// The language that a file's extension names, perhaps before a `.txt`.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let name = path
            .as_ref()
            .file_name()?
            .to_string_lossy()
            .to_ascii_lowercase();
        Self::from_name(
            name.strip_suffix(".txt")
                .unwrap_or(&name)
                .rsplit_once('.')?
                .1,
        )
    }

    /// The language that a file's content resembles, if one does so clearly more than the others.
    pub fn detect(bytes: &[u8]) -> Option<Self> {
        let mut rated: Vec<_> = Self::all_with_forms()
            .map(|it| (it.likeness(bytes), it))
            .collect();
        rated.sort_by_key(|it| std::cmp::Reverse(it.0));
        (rated[0].0 > rated[1].0).then_some(rated[0].1)
    }

    /// Whether a file's content looks like a program in this language. It may look like others too.
    pub fn resembles(self, bytes: &[u8]) -> bool {
        self.likeness(bytes) >= Likeness::Fair
    }

    /// A file's text, as [`Program::text`](crate::Program::text) would give it, even if it is no valid program.
    ///
    /// # Errors
    ///
    /// If it is not text, or is over 256 MiB.
    pub fn decode(self, bytes: &[u8]) -> Result<String, Diagnostic> {
        Ok(self.source(bytes)?.text().into())
    }

    fn source(self, bytes: &[u8]) -> Result<Source, Diagnostic> {
        self.definition()
            .source(bytes.into(), &mut Vec::new(), &Watch::default())
    }

    fn likeness(self, bytes: &[u8]) -> Likeness {
        self.source(bytes).map_or(Likeness::None, |source| {
            (self.definition().likeness)(&source)
        })
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.definition().title)
    }
}
