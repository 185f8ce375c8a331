//! The clock and the cancellation flag.

use std::time::{Duration, Instant};

use super::Stop;
use crate::{Cancel, Limit, Options};

/// Output waits at most about this long: prompt to a person, and too seldom to cost anything.
const FLUSH_INTERVAL: Duration = Duration::from_millis(25);

#[derive(Clone, Copy)]
pub struct Watch<'a> {
    deadline: Option<Instant>,
    cancel: Option<&'a Cancel>,
    last_flush: Instant,
}

impl<'a> Watch<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self { deadline: options.deadline, cancel: options.cancel.as_ref(), last_flush: Instant::now() }
    }

    pub fn check(&self) -> Result<(), Stop> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Stop::Limit(Limit::Time));
        }
        if self.cancel.is_some_and(Cancel::is_cancelled) { Err(Stop::Cancelled) } else { Ok(()) }
    }

    pub fn is_flush_due(&mut self) -> bool {
        let now = Instant::now();
        let is_due = now - self.last_flush >= FLUSH_INTERVAL;
        if is_due {
            self.last_flush = now;
        }
        is_due
    }
}
