//! The languages. Each has a module that ends in IR, and a row in the table here.

mod aheui;
mod ahhh;
mod auld;
mod definition;
mod hsamsniarb;
mod hugo;

use std::fmt;
use std::path::Path;

use crate::watch::Watch;
use definition::Definition;
pub use definition::Loaded;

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
}

const TABLE: [(Language, &Definition); 5] = [
    (Language::Ahhh, &ahhh::DEFINITION),
    (Language::Hugo, &hugo::DEFINITION),
    (Language::Aheui, &aheui::DEFINITION),
    (Language::AuldLang, &auld::DEFINITION),
    (Language::Hsamsniarb, &hsamsniarb::DEFINITION),
];

impl Language {
    /// Every language.
    pub fn all() -> impl Iterator<Item = Self> {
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
        Self::all().find(|it| {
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

    /// The one language that a file's content resembles, if there is exactly one.
    pub fn detect(bytes: &[u8]) -> Option<Self> {
        let mut candidates = Self::all().filter(|language| language.resembles(bytes));
        candidates.next().filter(|_| candidates.next().is_none())
    }

    /// Whether a file's content looks like a program in this language. It may look like others too.
    pub fn resembles(self, bytes: &[u8]) -> bool {
        let definition = self.definition();
        definition
            .source(bytes.into(), &mut Vec::new(), &Watch::default())
            .is_ok_and(|source| (definition.resembles)(&source))
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.definition().title)
    }
}
