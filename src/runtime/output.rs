//! Output. Code appends raw records to the arena; they are formatted in batches, and the text is
//! written in large pieces.

use std::io::{ErrorKind, Write};

use esojit_ir::code::Format;
use esojit_ir::integer::Int;
use esojit_ir::layout::{RECORD_SHIFT, SPELLED_TAG};

use super::format::{self, Formatter, MAX_RECORD_BYTES, Offload};
use super::surrogates::Surrogates;
use super::{Remedy, Runtime, Stop};
use crate::outcome::Limit;
use crate::watch::Watch;

/// Text is written once there is this much: few system calls, and still within the second-level
/// cache.
const WRITE_BYTES: usize = 1 << 17;

/// After this much output a second core helps to format it.
const OFFLOAD_BYTES: u64 = 8 << 20;

pub struct Output<'a> {
    sink: Box<dyn Write + 'a>,
    formatter: Formatter,
    /// Whether a helper has been tried, and the helper if it started.
    offload: Option<Option<Offload>>,
    text: Vec<u8>,
    /// Present if the program prints characters, and no bare bytes.
    surrogates: Option<Surrogates>,
    /// How many more bytes the program may produce, beyond `text`.
    allowance: u64,
    written: u64,
    is_unflushed: bool,
}

/// How far the output had got when it was flushed.
#[derive(Clone)]
pub struct Mark {
    surrogates: Option<Surrogates>,
    allowance: u64,
    written: u64,
}

impl<'a> Output<'a> {
    pub fn new(sink: Box<dyn Write + 'a>, limit: Option<u64>, is_unicode: bool) -> Self {
        let allowance = limit.unwrap_or(u64::MAX);
        Self {
            sink,
            formatter: Formatter::best(),
            offload: None,
            text: Vec::new(),
            surrogates: is_unicode.then(Surrogates::default),
            allowance,
            written: 0,
            is_unflushed: false,
        }
    }

    /// Accounts for the text from `start` on, and cuts it off at the limit.
    fn added(&mut self, start: usize, watch: &Watch) -> Result<(), Stop> {
        if let Some(surrogates) = &mut self.surrogates {
            surrogates.mend(&mut self.text, start);
        }
        let Some(left) = self.allowance.checked_sub((self.text.len() - start) as u64) else {
            self.text
                .truncate(start + std::mem::take(&mut self.allowance) as usize);
            return Err(Stop::Limit(Limit::Output));
        };
        self.allowance = left;
        if self.text.len() >= WRITE_BYTES {
            self.write_text(watch)
        } else {
            Ok(())
        }
    }

    /// What the sink has not taken stays in `text`.
    fn write_text(&mut self, watch: &Watch) -> Result<(), Stop> {
        let mut done = 0;
        let result = loop {
            let outcome = match self.text.len() - done {
                0 => break Ok(()),
                _ => self.sink.write(&self.text[done..]),
            };
            match outcome {
                Ok(0) => break Err(Stop::Output(ErrorKind::WriteZero.into())),
                Ok(count) => done += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {
                    if let Err(stop) = watch.check() {
                        break Err(stop.into());
                    }
                }
                Err(error) => break Err(Stop::Output(error)),
            }
        };
        self.text.drain(..done);
        self.written += done as u64;
        self.is_unflushed |= done > 0;
        result
    }
}

impl Runtime<'_> {
    /// Empties the arena's records. Their text may come later.
    pub fn make_room_for_output(&mut self) -> Result<Remedy, Stop> {
        let Output {
            offload,
            formatter,
            written,
            allowance,
            ..
        } = &mut self.output;
        // What is held back has not been counted against the limit, so that must be far off.
        let is_far_from_limit = *allowance > (Offload::MAX_HELD_RECORDS * MAX_RECORD_BYTES) as u64;
        if *written > OFFLOAD_BYTES && is_far_from_limit {
            offload.get_or_insert_with(|| Offload::start(*formatter));
        }
        let room = if self.arena.has_records() {
            Remedy::Found
        } else {
            Remedy::NotFound
        };
        self.format_records(!is_far_from_limit).map(|()| room)
    }

    /// Turns all that is waiting into text.
    pub(super) fn drain_output(&mut self) -> Result<(), Stop> {
        self.format_records(true)
    }

    /// The same where some stand for texts that are ready. Those cannot go to the helper.
    #[cold]
    fn format_spelled(&mut self) -> Result<(), Stop> {
        let spelled = std::mem::take(&mut self.arena.desk.spelled);
        self.arena.desk.spelled_bytes = 0;
        let records = self.arena.take_records().to_vec();
        self.format_records(true)?;
        let is_spelled = |record: &i64| record & ((1 << RECORD_SHIFT) - 1) == SPELLED_TAG;
        let Output {
            formatter, text, ..
        } = &mut self.output;
        let start = text.len();
        for run in records.split_inclusive(is_spelled) {
            let last = run.last().filter(|&last| is_spelled(last));
            formatter.format(&run[..run.len() - last.iter().len()], text);
            last.into_iter()
                .for_each(|last| text.extend(spelled[(last >> RECORD_SHIFT) as usize].as_bytes()));
        }
        self.account(start)
    }

    fn format_records(&mut self, wait: bool) -> Result<(), Stop> {
        if !self.arena.desk.spelled.is_empty() {
            return self.format_spelled();
        }
        let records = self.arena.take_records();
        let output = &mut self.output;
        let mut start = output.text.len();
        match &mut output.offload {
            Some(Some(offload)) => offload.submit(records, wait),
            _ => output.formatter.format(records, &mut output.text),
        }
        loop {
            self.account(start)?;
            let Output { offload, text, .. } = &mut self.output;
            start = text.len();
            let taken = offload
                .iter_mut()
                .flatten()
                .find_map(|offload| offload.take_text(text, wait));
            if taken.is_none() {
                return Ok(());
            }
        }
    }

    /// No more records may wait than are sure to fit the limit, so it is met at the very command.
    fn account(&mut self, start: usize) -> Result<(), Stop> {
        self.arena.desk.is_flushed = false;
        let result = self.output.added(start, &self.watch);
        let owed = self.output.surrogates.as_ref().map_or(0, Surrogates::owed);
        self.arena.limit_records(
            self.output.allowance.saturating_sub(owed as u64) / MAX_RECORD_BYTES as u64,
        );
        result
    }

    /// The operand stack still holds `value`.
    pub fn write(&mut self, format: Format, value: Int) -> Result<(), Stop> {
        self.drain_output()?;
        if format == Format::Decimal && value.high != 0 {
            let digits = self.decimal(value)?;
            return self.write_bytes(digits.as_bytes());
        }
        // Only a character can be larger than a word, and then it is none.
        let word = value.as_word().unwrap_or(-1);
        let start = self.output.text.len();
        format::one(format, word, &mut self.output.text);
        self.account(start)
    }

    pub(super) fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        self.drain_output()?;
        bytes.chunks(WRITE_BYTES).try_for_each(|piece| {
            let start = self.output.text.len();
            self.output.text.extend_from_slice(piece);
            self.account(start)
        })
    }

    /// Passes on the last of the output, even if that turns out to exceed the limit.
    pub fn close_output(&mut self) -> Result<(), Stop> {
        let completed = self.drain_output().and_then(|()| {
            let (start, output) = (self.output.text.len(), &mut self.output);
            output
                .surrogates
                .iter_mut()
                .for_each(|it| it.release(&mut output.text));
            self.account(start)
        });
        match completed {
            Ok(()) | Err(Stop::Limit(Limit::Output)) => self.flush().and(completed),
            Err(_) => completed,
        }
    }

    /// Passes on all output so far.
    pub fn flush(&mut self) -> Result<(), Stop> {
        self.drain_output()?;
        self.output.write_text(&self.watch)?;
        while self.output.is_unflushed {
            match self.output.sink.flush() {
                Ok(()) => self.output.is_unflushed = false,
                Err(error) if error.kind() == ErrorKind::Interrupted => self.watch.check()?,
                Err(error) => return Err(Stop::Output(error)),
            }
        }
        self.arena.desk.is_flushed = true;
        Ok(())
    }

    /// The output must have been flushed.
    pub(super) fn mark_output(&self) -> Mark {
        let Output {
            surrogates,
            allowance,
            written,
            ..
        } = &self.output;
        Mark {
            surrogates: surrogates.clone(),
            allowance: *allowance,
            written: *written,
        }
    }

    /// Forgets all output since `mark`, but for what the arena holds.
    pub(super) fn rewind_output(&mut self, mark: &Mark) {
        let output = &mut self.output;
        // The helper may hold some, if a limit has ended a flush.
        output.offload = output.offload.take().filter(|_| output.allowance > 0);
        output.text.clear();
        Mark {
            surrogates: output.surrogates,
            allowance: output.allowance,
            written: output.written,
        } = mark.clone();
    }

    /// How many bytes the sink has taken.
    pub const fn written(&self) -> u64 {
        self.output.written
    }
}
