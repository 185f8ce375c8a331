//! The deadline and the cancellation flag, as long pieces of work look at them.

use std::cell::Cell;

use crate::options::{Cancel, Options};
use crate::system::{self, Instant};

/// [`Watch::tick`] looks once in this many calls: some tens of microseconds of the lightest work.
const TICKS: u32 = 1 << 12;
/// The length of the [`Watch::pieces`] of a text, in bytes.
const PIECE_BYTES: usize = 1 << 16;

/// Why work is given up. Once it holds, it holds for good.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interruption {
    Deadline,
    Cancelled,
}

/// By default it never interrupts.
#[derive(Clone, Default)]
pub struct Watch {
    deadline: Option<Instant>,
    cancel: Option<Cancel>,
    ticks: Cell<u32>,
}

impl Watch {
    pub fn new(options: &Options) -> Self {
        let timed_out = options
            .timeout
            .and_then(|timeout| Instant::now().checked_add(timeout));
        Self {
            deadline: options
                .deadline
                .and_then(system::from_std)
                .into_iter()
                .chain(timed_out)
                .min(),
            cancel: options.cancel.clone(),
            ticks: Cell::new(0),
        }
    }

    pub fn check(&self) -> Result<(), Interruption> {
        if self
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
        {
            return Err(Interruption::Deadline);
        }
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            Err(Interruption::Cancelled)
        } else {
            Ok(())
        }
    }

    /// The same for each round of a tight loop.
    #[inline]
    pub fn tick(&self) -> Result<(), Interruption> {
        self.tick_by(1)
    }

    /// The same for a step that is worth so many rounds. Once it has failed, it always does.
    #[inline]
    pub fn tick_by(&self, rounds: u32) -> Result<(), Interruption> {
        let ticks = self.ticks.get() + rounds;
        if ticks >= TICKS {
            self.ticks.set(TICKS);
            self.check()?;
        }
        self.ticks.set(if ticks >= TICKS { 0 } else { ticks });
        Ok(())
    }

    /// `text` in pieces, with a check between each two.
    pub fn pieces<'t>(&self, text: &'t str) -> impl Iterator<Item = Result<&'t str, Interruption>> {
        let mut rest = text;
        std::iter::from_fn(move || {
            let checked = if rest.len() < text.len() {
                self.check()
            } else {
                Ok(())
            };
            let piece;
            (piece, rest) = rest.split_at(rest.ceil_char_boundary(PIECE_BYTES));
            (!piece.is_empty()).then_some(checked.map(|()| piece))
        })
    }

    /// Whether any piece of `text` passes `test`.
    pub fn any_piece(&self, text: &str, test: impl Fn(&str) -> bool) -> Result<bool, Interruption> {
        for piece in self.pieces(text) {
            if test(piece?) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
