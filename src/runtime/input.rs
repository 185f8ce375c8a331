//! Input bytes. They are buffered in the arena, where fast code reads them too.

use std::io::ErrorKind;

use super::{Runtime, Stop};

impl Runtime<'_> {
    /// The byte after the next `ahead`, which is at most a few. It waits only if it must.
    #[inline]
    pub(super) fn peek(&mut self, ahead: usize) -> Result<Option<u8>, Stop> {
        while self.arena.input().len() <= ahead && !self.arena.desk.has_input_ended {
            self.refill()?;
        }
        Ok(self.arena.input().get(ahead).copied())
    }

    /// Takes the next byte if it passes `test`.
    #[inline]
    pub(super) fn take_if(&mut self, test: impl FnOnce(u8) -> bool) -> Result<Option<u8>, Stop> {
        let byte = self.peek(0)?.filter(|&byte| test(byte));
        self.arena.consume_input(byte.iter().len());
        Ok(byte)
    }

    #[cold]
    fn refill(&mut self) -> Result<(), Stop> {
        self.flush()?;
        loop {
            self.watch.check()?;
            match self.arena.fill_input(|room| self.input.read(room)) {
                Ok(count) => {
                    self.arena.desk.has_input_ended = count == 0;
                    self.input_bytes += count as u64;
                    return Ok(());
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Stop::Input(error)),
            }
        }
    }
}
