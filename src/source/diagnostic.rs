//! Errors and warnings, with the source line that they point at.

use std::fmt::{self, Write};

use esojit_ir::code::{Fault, Position};
use unicode_width::UnicodeWidthStr;

use super::{RunError, Source};
use crate::watch::Interruption;

/// How many characters of a long line are shown on each side of the caret.
const CONTEXT: usize = 48;

/// Something wrong at a position, before it is looked up in the source.
#[derive(Clone, Debug)]
pub struct Problem {
    /// Absent if it is about the whole file.
    pub position: Option<Position>,
    pub code: &'static str,
    pub message: String,
    pub help: Option<String>,
}

impl Problem {
    pub fn new(position: Position, code: &'static str, message: impl Into<String>) -> Self {
        Self {
            position: Some(position),
            code,
            message: message.into(),
            help: None,
        }
    }

    #[must_use]
    pub fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    pub fn locate(self, source: &Source) -> Diagnostic {
        let Some(position) = self.position else {
            return Diagnostic {
                help: self.help,
                ..Diagnostic::whole(self.code, self.message)
            };
        };
        let (before, after) = source.text().split_at(position.0 as usize);
        let clip = |chars: &mut dyn Iterator<Item = char>| {
            let mut near: Vec<_> = chars.take_while(|&c| c != '\n').take(CONTEXT + 1).collect();
            near.iter_mut().skip(CONTEXT).for_each(|last| *last = '…');
            near
        };
        let excerpt = [
            printable(
                &clip(&mut before.chars().rev())
                    .into_iter()
                    .rev()
                    .collect::<String>(),
            ),
            printable(&clip(&mut after.chars()).into_iter().collect::<String>()),
        ];
        let place = Some(Box::new(Excerpt {
            position: source.locate(position),
            excerpt,
        }));
        Diagnostic {
            code: self.code,
            message: self.message,
            help: self.help,
            place,
            run_error: None,
        }
    }
}

impl From<Interruption> for Problem {
    fn from(interruption: Interruption) -> Self {
        let Diagnostic { code, message, .. } = interruption.into();
        Self {
            position: None,
            code,
            message,
            help: None,
        }
    }
}

impl From<Interruption> for Diagnostic {
    fn from(interruption: Interruption) -> Self {
        match interruption {
            Interruption::Deadline => Self::whole(
                "timeout",
                "the deadline passed while the program was loading",
            ),
            Interruption::Cancelled => Self::whole("cancelled", "loading was cancelled"),
        }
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
    help: Option<String>,
    place: Option<Box<Excerpt>>,
    run_error: Option<RunError>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Excerpt {
    position: (usize, usize),
    /// The line's text before the position, and from there on.
    excerpt: [String; 2],
}

impl Diagnostic {
    /// One about a whole file.
    pub(crate) fn whole(code: &'static str, message: impl Into<String>) -> Self {
        Self {
            code,
            message: message.into(),
            help: None,
            place: None,
            run_error: None,
        }
    }

    pub(crate) fn of_fault(fault: Fault, position: Position, source: &Source) -> Self {
        let located = Problem::new(position, "run-time", fault.name()).locate(source);
        Self {
            run_error: Some(RunError::of(fault)),
            ..located
        }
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

    /// The lines that go under the message: the source line, a caret, and the help.
    #[must_use]
    pub fn details(&self) -> String {
        let mut text = String::new();
        let margin = self
            .position()
            .map_or(0, |(line, _)| line.to_string().len());
        if let Some(Excerpt {
            position: (line, _),
            excerpt: [before, after],
        }) = self.place.as_deref()
        {
            let under = after
                .chars()
                .next()
                .map_or(1, |first| first.to_string().width().max(1));
            let _ = writeln!(text, " {line} | {before}{after}");
            let _ = writeln!(
                text,
                " {:margin$} | {}{}",
                "",
                " ".repeat(before.width()),
                "^".repeat(under)
            );
        }
        if let Some(help) = &self.help {
            let _ = writeln!(text, " {:margin$} = help: {help}", "");
        }
        text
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
