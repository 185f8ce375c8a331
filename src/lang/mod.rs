//! The languages. Each has a module that ends in IR, and a row in the table here.

mod aheui;
mod ahhh;
mod auld;
mod hsamsniarb;
mod hugo;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use esojit_ir::code::{FrontEnd, Label, Part, Position};

use crate::source::{self, Diagnostic, Legacy, Problem, Source};
use crate::watch::{Interruption, Watch};

/// The most commands that a front end puts in one block, where nothing else ends it.
const BLOCK_COMMANDS: usize = 128;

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

/// A loaded program.
pub trait Loaded: FrontEnd + Send + Sync {
    /// What is legal but probably not meant. Only `check` pays for this.
    fn lint(&self) -> Vec<Problem> {
        Vec::new()
    }

    /// The command that `text` starts with.
    fn command<'a>(&self, text: &'a str) -> &'a str {
        &text[..text.ceil_char_boundary(1)]
    }

    /// On a grid: the cell that the block at `label` starts from, and its direction.
    fn heading(&self, _label: Label) -> Option<(Position, (i64, i64))> {
        None
    }
}

/// Loads a source, and adds to the warnings that every run shows.
type Load = fn(&Arc<Source>, &mut Vec<Problem>, &Watch) -> Result<Box<dyn Loaded>, Problem>;

/// What the rest of esojit knows of a language.
pub(crate) struct Definition {
    name: &'static str,
    title: &'static str,
    extensions: &'static [&'static str],
    legacy: Legacy,
    /// Rewrites a text that an editor has put in another form.
    repair: fn(&str, &Watch) -> Result<Option<String>, Interruption>,
    /// Whether a text could hardly be anything else.
    resembles: fn(&Source) -> bool,
    pub load: Load,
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
        Self::all().find(|it| it.definition().extensions.iter().any(|known| known.eq_ignore_ascii_case(name)))
    }

    /// The language that a file's extension names, perhaps before a `.txt`.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let name = path.as_ref().file_name()?.to_string_lossy().to_ascii_lowercase();
        Self::from_name(name.strip_suffix(".txt").unwrap_or(&name).rsplit_once('.')?.1)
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
            .source(bytes, &mut Vec::new(), &Watch::default())
            .is_ok_and(|source| (definition.resembles)(&source))
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.definition().title)
    }
}

impl Definition {
    /// Decodes a file as this language's programs are written.
    pub fn source(
        &self,
        bytes: &[u8],
        warnings: &mut Vec<Diagnostic>,
        watch: &Watch,
    ) -> Result<Source, Diagnostic> {
        let source = source::decode(bytes, self.legacy, warnings, watch)?;
        match (self.repair)(source.text(), watch)? {
            Some(repaired) => Ok(Source::new(repaired, watch)?),
            None => Ok(source),
        }
    }
}

/// A trace line: the position, `command`, and then each part of the state after its caption.
fn trace_line<const N: usize>(command: &str, state: [(&str, Part); N]) -> Vec<Part> {
    let mut parts = vec![Part::Here, Part::Text(format!(" {command}"))];
    parts.extend(state.into_iter().flat_map(|(caption, part)| [Part::Text(format!("  {caption} ")), part]));
    parts
}
