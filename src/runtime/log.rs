//! The stream for traces, for `Kevlin` and for prompts.

use std::io::{ErrorKind, Write};

use super::Stop;
use crate::outcome::Limit;
use crate::watch::Watch;

pub struct Log<'a> {
    sink: Box<dyn Write + 'a>,
    /// How many more bytes it may take.
    allowance: u64,
}

impl<'a> Log<'a> {
    pub fn new(sink: Box<dyn Write + 'a>, limit: Option<u64>) -> Self {
        Self {
            sink,
            allowance: limit.unwrap_or(u64::MAX),
        }
    }

    /// A log that fails does not fail the run.
    pub fn write(&mut self, bytes: &[u8], watch: &Watch) -> Result<(), Stop> {
        let allowed = self.allowance.min(bytes.len() as u64);
        self.allowance -= allowed;
        let mut rest = &bytes[..allowed as usize];
        while !rest.is_empty() {
            match self.sink.write(rest) {
                Ok(count @ 1..) => rest = rest.get(count..).unwrap_or_default(),
                Err(error) if error.kind() == ErrorKind::Interrupted => watch.check()?,
                _ => break,
            }
        }
        if allowed < bytes.len() as u64 {
            Err(Stop::Limit(Limit::Log))
        } else {
            Ok(())
        }
    }
}
