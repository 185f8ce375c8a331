//! Source text: decoding, positions and diagnostics.

mod decode;
mod diagnostic;
pub mod hints;
mod problem;
mod run_error;

use std::sync::OnceLock;

use esojit_ir::code::Position;

use crate::watch::{Interruption, Watch};

pub use decode::{Legacy, MAX_SOURCE_BYTES, decode};
pub use diagnostic::{Diagnostic, printable};
pub use problem::{Errors, MAX_ERRORS, Problem};
pub use run_error::RunError;

/// A column is found by counting characters from the last multiple of this many bytes.
const CHUNK: usize = 256;

/// A program's text, with `\n` for every line break and no byte-order mark.
#[derive(Debug)]
pub struct Source {
    text: String,
    /// For the start of each chunk: how many lines end before it, and how many characters of its
    /// line come before it. Most runs never ask for a position, so this waits until one does.
    chunks: OnceLock<Vec<(u32, u32)>>,
}

impl Source {
    /// Takes decoded text of less than 4 GiB.
    pub(crate) fn new(mut text: String, watch: &Watch) -> Result<Self, Interruption> {
        let holds = |c: char| watch.any_piece(&text, |piece| piece.contains(c));
        let body = text.strip_prefix('\u{feff}').unwrap_or(&text);
        if body.len() < text.len() || holds('\r')? {
            let has_line_feed = holds('\n')?;
            let mut plain = String::with_capacity(body.len());
            for piece in watch.pieces(body) {
                let piece = piece?;
                // The pair may straddle two pieces.
                if piece.starts_with('\n') && plain.ends_with('\r') {
                    plain.pop();
                }
                plain += &piece.replace(if has_line_feed { "\r\n" } else { "\r" }, "\n");
            }
            text = plain;
        }
        Ok(Self {
            text,
            chunks: OnceLock::new(),
        })
    }

    /// All of it.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// All but a first line that starts with `#!`.
    pub fn script(&self) -> &str {
        match self.text.starts_with("#!") {
            true => &self.text[self.text.find('\n').map_or(self.text.len(), |end| end + 1)..],
            false => &self.text,
        }
    }

    /// Where `part`, a slice of the text, starts.
    pub fn position_of(&self, part: &str) -> Position {
        Position((part.as_ptr().addr() - self.text.as_ptr().addr()) as u32)
    }

    /// The text from `position` on.
    pub fn from(&self, position: Position) -> &str {
        &self.text[position.0 as usize..]
    }

    /// The line and column of `position`, in characters from 1.
    pub fn locate(&self, position: Position) -> (usize, usize) {
        let advance = |place, bytes: &[u8]| {
            bytes
                .iter()
                .fold(place, |(line, column): (u32, u32), &byte| match byte {
                    b'\n' => (line + 1, 0),
                    0x80..0xc0 => (line, column),
                    _ => (line, column + 1),
                })
        };
        let chunks = self.chunks.get_or_init(|| {
            let mut starts = vec![(0, 0)];
            for chunk in self.text.as_bytes().chunks_exact(CHUNK) {
                starts.push(advance(starts[starts.len() - 1], chunk));
            }
            starts
        });
        let at = position.0 as usize;
        let (line, column) = advance(
            chunks[at / CHUNK],
            &self.text.as_bytes()[at - at % CHUNK..at],
        );
        (line as usize + 1, column as usize + 1)
    }

    /// The same as `line:column`.
    pub fn place(&self, position: Position) -> String {
        let (line, column) = self.locate(position);
        format!("{line}:{column}")
    }
}
