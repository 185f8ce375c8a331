//! What a front end finds wrong, before it is looked up in the source.

use esojit_ir::code::{Fault, Position};

use super::diagnostic::Excerpt;
use super::{Diagnostic, RunError, Source, hints, printable};
use crate::watch::Interruption;

/// How many characters of a long line are shown before the position, and from there on.
const CONTEXT: usize = 48;
/// Loading stops at this many errors.
pub const MAX_ERRORS: usize = 1000;

/// Something wrong at a position.
#[derive(Clone, Debug)]
pub struct Problem {
    /// Absent if it is about the whole file.
    pub position: Option<Position>,
    /// How many bytes from there it is about. With 0, that is one character.
    pub length: u32,
    pub code: &'static str,
    pub message: String,
    pub help: Option<String>,
    further: Vec<Self>,
}

impl Problem {
    pub fn new(position: Position, code: &'static str, message: impl Into<String>) -> Self {
        Self {
            position: Some(position),
            length: 0,
            code,
            message: message.into(),
            help: None,
            further: Vec::new(),
        }
    }

    /// One about `part`, a slice of the source. If that holds an invisible character, it says so.
    pub fn about(
        source: &Source,
        part: &str,
        code: &'static str,
        message: impl Into<String>,
    ) -> Self {
        let mut message = message.into();
        if let Some(c) = part.chars().find(|&c| hints::is_invisible(c)) {
            message += &format!("; it holds the invisible {}", hints::name_of(c));
        }
        Self {
            length: part.len() as u32,
            ..Self::new(source.position_of(part), code, message)
        }
    }

    #[must_use]
    pub fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    /// With what was probably `meant` as its help, if that is known.
    #[must_use]
    pub fn suggest(self, meant: Option<&str>) -> Self {
        match meant {
            Some(meant) => self.help(format!("did you mean `{}`?", printable(meant))),
            None => self,
        }
    }

    pub fn locate(self, source: &Source) -> Diagnostic {
        let mut diagnostic = Diagnostic::whole(self.code, self.message);
        diagnostic.help = self.help;
        diagnostic.place = self
            .position
            .map(|at| Box::new(excerpt(source, at, self.length)));
        diagnostic.further = self
            .further
            .into_iter()
            .map(|it| it.locate(source))
            .collect();
        diagnostic
    }

    /// The same for a run-time error.
    pub fn locate_fault(self, fault: Fault, source: &Source) -> Diagnostic {
        let mut diagnostic = self.locate(source);
        diagnostic.run_error = Some(RunError::of(fault));
        diagnostic
    }
}

fn excerpt(source: &Source, position: Position, length: u32) -> Excerpt {
    let (before, after) = source.text().split_at(position.0 as usize);
    let clip = |chars: &mut dyn Iterator<Item = char>| {
        let mut near: Vec<_> = chars.take_while(|&c| c != '\n').take(CONTEXT + 1).collect();
        near.iter_mut().skip(CONTEXT).for_each(|last| *last = '…');
        near
    };
    let (mut left, right) = (clip(&mut before.chars().rev()), clip(&mut after.chars()));
    left.reverse();
    let meant = after
        .char_indices()
        .take(right.len())
        .filter(|it| it.0 < length.max(1) as usize);
    let (word, rest) = right.split_at(meant.count());
    Excerpt {
        position: source.locate(position),
        parts: [&left, word, rest]
            .map(|part| printable(&part.iter().copied().map(hints::visible).collect::<String>())),
    }
}

impl From<Interruption> for Problem {
    fn from(interruption: Interruption) -> Self {
        let (code, message) = Diagnostic::words_for(interruption);
        Self {
            position: None,
            ..Self::new(Position(0), code, message)
        }
    }
}

/// The errors so far of a load that goes on to find more.
#[derive(Default)]
pub struct Errors(Vec<Problem>);

impl Errors {
    /// Keeps an error. It fails if loading should stop: there are too many, or this is an interruption.
    pub fn take<T>(&mut self, result: Result<T, Problem>) -> Result<Option<T>, Problem> {
        match result {
            Ok(value) => return Ok(Some(value)),
            Err(problem) if problem.position.is_none() => return Err(problem),
            Err(mut problem) => {
                self.0.append(&mut problem.further);
                self.0.push(problem);
            }
        }
        if self.0.len() >= MAX_ERRORS {
            std::mem::take(self).finish()?;
        }
        Ok(None)
    }

    /// The first error in the source, with the others behind it.
    pub fn finish(mut self) -> Result<(), Problem> {
        self.0.sort_by_key(|it| it.position);
        let mut all = self.0.into_iter().take(MAX_ERRORS);
        all.next().map_or(Ok(()), |first| {
            Err(Problem {
                further: all.collect(),
                ..first
            })
        })
    }
}
