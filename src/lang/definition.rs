//! What a language gives the rest of esojit, and what its front end may use.

use std::borrow::Cow;
use std::sync::Arc;

use esojit_ir::code::{FrontEnd, Label, ListId, Part, Position};

use super::scene::Scene;
use crate::source::{self, Diagnostic, Legacy, Problem, Source};
use crate::watch::{Interruption, Watch};

/// The most commands that a front end puts in one block, where nothing else ends it.
pub(super) const BLOCK_COMMANDS: usize = 128;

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

    /// The commands that start on `line`, which is a line of `source`.
    fn commands_on(&self, line: &str, source: &Source) -> Vec<Position>;

    /// Whether a line is always run from its first command.
    fn has_statements(&self) -> bool {
        false
    }

    /// What a debugger shows where the block at `label` [begins](esojit_ir::code::BlockBuilder::begin) a
    /// command with this `note`. The registers' names are always the same.
    fn scene(&self, label: Label, note: u32) -> Scene;

    /// What a list is called, unless a program cannot name it.
    fn list_name(&self, _list: ListId) -> Option<char> {
        None
    }

    /// On a grid: the cell that the block at `label` starts from, and its direction.
    fn heading(&self, _label: Label) -> Option<(Position, (i64, i64))> {
        None
    }

    /// Its file in one of Aheui's linear forms.
    fn convert(&self, _form: Form, _source: &Source) -> Result<Vec<u8>, Diagnostic> {
        Err(Diagnostic::whole(
            "not-aheui",
            "only Aheui has assembly and bytecode",
        ))
    }
}

/// One of Aheui's linear forms. See [`Program::convert`](crate::Program::convert).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Assembly, as in a `.aheuis` file.
    Assembly,
    /// The same, with the position and the text of each instruction's command.
    CommentedAssembly,
    /// Bytecode, as in a `.aheuic` file.
    Bytecode,
}

/// How much a text looks like a language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    None,
    /// It may be, if it is nothing else.
    Faint,
    Fair,
    /// It could hardly be anything else.
    Strong,
}

impl Likeness {
    pub(super) const fn only_if(self, condition: bool) -> Self {
        if condition { self } else { Self::None }
    }
}

/// What a language's files hold.
#[derive(Clone, Copy)]
pub(super) enum Storage {
    Text(Legacy),
    /// This makes a text of one.
    Binary(fn(&[u8], &Watch) -> Result<String, Diagnostic>),
}

/// Loads a source, and adds to the warnings that every run shows.
type Load = fn(&Arc<Source>, &mut Vec<Problem>, &Watch) -> Result<Box<dyn Loaded>, Problem>;

/// What the rest of esojit knows of a language.
pub(crate) struct Definition {
    pub(super) name: &'static str,
    pub(super) title: &'static str,
    pub(super) extensions: &'static [&'static str],
    pub(super) storage: Storage,
    /// Rewrites a text that an editor has put in another form.
    pub(super) repair: fn(&str, &Watch) -> Result<Option<String>, Interruption>,
    pub(super) likeness: fn(&Source) -> Likeness,
    pub load: Load,
}

impl Definition {
    /// Decodes a file as this language's programs are written.
    pub fn source(
        &self,
        bytes: Cow<[u8]>,
        warnings: &mut Vec<Diagnostic>,
        watch: &Watch,
    ) -> Result<Source, Diagnostic> {
        if bytes.len() > source::MAX_SOURCE_BYTES {
            return Err(Diagnostic::whole(
                "too-large",
                "the source is larger than the limit of 256 MiB",
            ));
        }
        let source = match self.storage {
            Storage::Text(legacy) => source::decode(bytes, legacy, warnings, watch)?,
            Storage::Binary(read) => Source::new(read(&bytes, watch)?, watch)?,
        };
        match (self.repair)(source.text(), watch)? {
            Some(repaired) => Ok(Source::new(repaired, watch)?),
            None => Ok(source),
        }
    }
}

/// Those of `commands`, which are in order, that start on `line`.
pub(super) fn within<T>(
    commands: &[T],
    position: impl Fn(&T) -> Position,
    line: &str,
    source: &Source,
) -> Vec<Position> {
    let start = source.position_of(line);
    let rest = &commands[commands.partition_point(|it| position(it) < start)..];
    let is_on_line = |it: &Position| ((it.0 - start.0) as usize) < line.len();
    rest.iter().map(position).take_while(is_on_line).collect()
}

/// The characters of `line` that pass `test`.
pub(super) fn characters(line: &str, source: &Source, test: fn(char) -> bool) -> Vec<Position> {
    line.matches(test)
        .map(|it| source.position_of(it))
        .collect()
}

/// A trace line: the position, `command`, and then each part of the state after its caption.
pub(super) fn trace_line<const N: usize>(command: &str, state: [(&str, Part); N]) -> Vec<Part> {
    let mut parts = vec![Part::Here, Part::Text(format!(" {command}"))];
    parts.extend(
        state
            .into_iter()
            .flat_map(|(caption, part)| [Part::Text(format!("  {caption} ")), part]),
    );
    parts
}
