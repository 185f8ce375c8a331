//! The lines of `--log-jit`, until the engine writes them.

use std::fmt::{Arguments, Write};
use std::time::Duration;

use esojit_ir::code::Label;

use crate::system::Instant;

#[derive(Clone, Copy)]
pub enum Entry {
    Compile,
    Drop,
    BackOff,
}

pub struct Journal {
    /// Absent if nothing is logged.
    start: Option<Instant>,
    lines: Vec<(Duration, Label, Entry, String)>,
}

impl Journal {
    pub fn new(is_kept: bool) -> Self {
        Self {
            start: is_kept.then(Instant::now),
            lines: Vec::new(),
        }
    }

    pub fn note(&mut self, entry: Entry, label: Label, why: Arguments) {
        if let Some(start) = self.start {
            self.lines
                .push((start.elapsed(), label, entry, why.to_string()));
        }
    }

    #[inline]
    pub const fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// The lines so far, with the `place` of each one's label.
    pub fn take(&mut self, place: impl Fn(Label) -> String) -> String {
        let mut text = String::new();
        for (time, label, entry, why) in self.lines.drain(..) {
            let (millis, place) = (1e3 * time.as_secs_f64(), place(label));
            let word = match entry {
                Entry::Compile => "compile",
                Entry::Drop => "drop",
                Entry::BackOff => "back-off",
            };
            let _ = writeln!(text, "[jit {millis:8.1} ms] {word:8} {place:9} {why}");
        }
        text
    }
}
