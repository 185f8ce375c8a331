//! What a language gives the rest of esojit, and what its front end may use.

use std::borrow::Cow;
use std::sync::Arc;

use esojit_ir::code::{FrontEnd, Label, Part, Position};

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

    /// On a grid: the cell that the block at `label` starts from, and its direction.
    fn heading(&self, _label: Label) -> Option<(Position, (i64, i64))> {
        None
    }
}

/// Loads a source, and adds to the warnings that every run shows.
type Load = fn(&Arc<Source>, &mut Vec<Problem>, &Watch) -> Result<Box<dyn Loaded>, Problem>;

/// What the rest of esojit knows of a language.
pub(crate) struct Definition {
    pub(super) name: &'static str,
    pub(super) title: &'static str,
    pub(super) extensions: &'static [&'static str],
    pub(super) legacy: Legacy,
    /// Rewrites a text that an editor has put in another form.
    pub(super) repair: fn(&str, &Watch) -> Result<Option<String>, Interruption>,
    /// Whether a text could hardly be anything else.
    pub(super) resembles: fn(&Source) -> bool,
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
        let source = source::decode(bytes, self.legacy, warnings, watch)?;
        match (self.repair)(source.text(), watch)? {
            Some(repaired) => Ok(Source::new(repaired, watch)?),
            None => Ok(source),
        }
    }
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
