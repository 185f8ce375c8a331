//! Input bytes. They are buffered in the arena, where fast code reads them too.

use std::io::ErrorKind;

use esojit_ir::layout::{INPUT, INPUT_BYTES, INPUT_END, INPUT_NEXT};

use super::{Runtime, Stop};

impl Runtime<'_> {
    /// The bytes that can be had without waiting.
    pub(super) fn buffered(&mut self) -> &[u8] {
        let unread = self.arena.index(INPUT_NEXT)..self.arena.index(INPUT_END);
        &self.arena.bytes(INPUT)[unread]
    }

    pub(super) fn consume(&mut self, count: usize) {
        self.arena[INPUT_NEXT as usize] += count as i64;
    }

    /// The byte after the next `ahead`, which is at most a few. It waits only if it must.
    #[inline]
    pub(super) fn peek(&mut self, ahead: usize) -> Result<Option<u8>, Stop> {
        while self.buffered().len() <= ahead && !self.input_ended {
            self.refill()?;
        }
        Ok(self.buffered().get(ahead).copied())
    }

    /// Takes the next byte if it passes `test`.
    #[inline]
    pub(super) fn take_if(&mut self, test: impl FnOnce(u8) -> bool) -> Result<Option<u8>, Stop> {
        let byte = self.peek(0)?.filter(|&byte| test(byte));
        self.consume(byte.iter().len());
        Ok(byte)
    }

    #[cold]
    fn refill(&mut self) -> Result<(), Stop> {
        self.flush()?;
        let unread = self.arena.index(INPUT_NEXT)..self.arena.index(INPUT_END);
        self.arena.bytes(INPUT).copy_within(unread.clone(), 0);
        self.arena.set_index(INPUT_NEXT, 0);
        self.arena.set_index(INPUT_END, unread.len());
        loop {
            self.watch.check()?;
            let room = &mut self.arena.bytes(INPUT)[unread.len()..INPUT_BYTES as usize];
            match self.input.read(room) {
                Ok(count) => {
                    // Fast code trusts this bound, so a reader that claims too much is not believed.
                    let end = unread.len() + count.min(room.len());
                    self.arena.set_index(INPUT_END, end);
                    self.input_ended = count == 0;
                    return Ok(());
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Stop::Input(error)),
            }
        }
    }
}
