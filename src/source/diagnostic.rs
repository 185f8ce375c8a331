//! Errors and warnings, with the source line that they point at.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::RunError;
use crate::watch::Interruption;

impl From<Interruption> for Diagnostic {
    fn from(interruption: Interruption) -> Self {
        let (code, message) = Self::words_for(interruption);
        Self::whole(code, message)
    }
}

/// `text` with nothing that a terminal would act on: a tab is a space, and any other control is
/// U+FFFD.
///
/// Use it on a program's text or name before showing that.
#[must_use]
pub fn printable(text: &str) -> String {
    let reorders = |c| matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars()
        .map(|c| {
            if c == '\t' {
                ' '
            } else if c.is_control() || reorders(c) {
                '\u{fffd}'
            } else {
                c
            }
        })
        .collect()
}

/// An error or a warning about a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    code: &'static str,
    message: String,
    pub(super) help: Option<String>,
    pub(super) place: Option<Box<Excerpt>>,
    pub(super) run_error: Option<RunError>,
    pub(super) further: Box<[Self]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Excerpt {
    pub position: (usize, usize),
    /// The line's text before the position, what is meant there, and the rest.
    pub parts: [String; 3],
}

impl Diagnostic {
    /// The code and the message.
    pub(super) const fn words_for(interruption: Interruption) -> (&'static str, &'static str) {
        match interruption {
            Interruption::Deadline => (
                "timeout",
                "the deadline passed while the program was loading",
            ),
            Interruption::Cancelled => ("cancelled", "loading was cancelled"),
        }
    }

    /// One about a whole file.
    pub(crate) fn whole(code: &'static str, message: impl Into<String>) -> Self {
        Self {
            code,
            message: message.into(),
            help: None,
            place: None,
            run_error: None,
            further: Box::default(),
        }
    }

    pub(crate) fn followed_by(self, others: impl Iterator<Item = Self>) -> Self {
        Self {
            further: others.collect(),
            ..self
        }
    }

    /// The other errors that loading found, in order of position. It stops at a thousand.
    pub fn further(&self) -> &[Self] {
        &self.further
    }

    /// Which error it is, if the program made it at run time. Its code is then `run-time`.
    pub const fn run_error(&self) -> Option<RunError> {
        self.run_error
    }

    /// A short, stable name for its kind, such as `unknown-word`.
    pub fn code(&self) -> &str {
        self.code
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to do about it, where there is a suggestion.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The line and the column, in characters from 1, unless it is about the whole file.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.place.as_ref().map(|place| place.position)
    }

    /// The lines that go under the message: the source line, carets under the word, and the help.
    #[must_use]
    pub fn details(&self) -> String {
        let Some(Excerpt { position, parts }) = self.place.as_deref() else {
            let help = self.help.iter().map(|help| format!("  = help: {help}\n"));
            return help.collect();
        };
        let line = parts.concat();
        let span = parts[0].len()..parts[0].len() + parts[1].len();
        let snippet = Snippet::source(&line)
            .line_start(position.0)
            .annotation(AnnotationKind::Primary.span(span));
        let group = Group::with_level(Level::ERROR)
            .element(snippet)
            .elements(self.help.iter().map(|help| Level::HELP.message(help)));
        // The excerpt is cut to length already.
        let text = Renderer::plain().term_width(1 << 10).render(&[group]);
        let lines = text.lines().filter(|line| line.trim() != "|");
        lines.map(|line| format!(" {line}\n")).collect()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.position() {
            Some((line, column)) => write!(f, "{line}:{column}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Diagnostic {}
