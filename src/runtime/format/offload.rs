//! Formats long output on a second core.
//!
//! Records are gathered into batches. A batch goes to the helper thread unless that is behind, and
//! is formatted here if so; so the two cores share the work however it divides.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::Formatter;
use crate::system::Instant;

/// Enough records to make waking a thread worthwhile, and few enough to stay in its cache.
const BATCH_RECORDS: usize = 1 << 14;
/// The helper has one batch to work on and two more in hand, so that it never sleeps.
const MAX_AWAY: usize = 3;
const MAX_PENDING: usize = 6;
/// When batches come more slowly than this the helper sleeps between them, and waking it costs more
/// than it saves.
const MAX_FILL_TIME: Duration = Duration::from_micros(80);

#[derive(Default)]
struct Batch {
    records: Vec<i64>,
    text: Vec<u8>,
}

impl Batch {
    fn formatted(mut self, formatter: Formatter) -> Self {
        formatter.format(&self.records, &mut self.text);
        self.records.clear();
        self
    }
}

pub struct Offload {
    formatter: Formatter,
    filling: Batch,
    filling_since: Instant,
    /// In order: each formatted batch, or a gap for one that is with the helper.
    pending: VecDeque<Option<Batch>>,
    spare: Vec<Batch>,
    returned: Receiver<Batch>,
    helper: Option<(Sender<Batch>, JoinHandle<()>)>,
}

impl Offload {
    /// More than it ever holds back.
    pub const MAX_HELD_RECORDS: usize = 2 * (MAX_PENDING + 2) * BATCH_RECORDS;

    /// Starts the helper, if there is a core for it and the system agrees.
    pub fn start(formatter: Formatter) -> Option<Self> {
        thread::available_parallelism()
            .ok()
            .filter(|cores| cores.get() > 1)?;
        let ((sender, batches), (results, returned)) = (mpsc::channel::<Batch>(), mpsc::channel());
        let work = move || {
            drop(
                batches
                    .into_iter()
                    .try_for_each(|batch| results.send(batch.formatted(formatter))),
            );
        };
        let thread = thread::Builder::new()
            .name("esojit-format".into())
            .stack_size(1 << 18)
            .spawn(work)
            .ok()?;
        let helper = Some((sender, thread));
        Some(Self {
            formatter,
            filling: Batch::default(),
            filling_since: Instant::now(),
            pending: VecDeque::new(),
            spare: Vec::new(),
            returned,
            helper,
        })
    }

    /// Takes more records. With `is_last` they are not held back for a batch to fill.
    pub fn submit(&mut self, records: &[i64], is_last: bool) {
        self.filling.records.extend_from_slice(records);
        if self.filling.records.len() < if is_last { 1 } else { BATCH_RECORDS } {
            return;
        }
        let batch = std::mem::replace(&mut self.filling, self.spare.pop().unwrap_or_default());
        self.collect(false);
        let has_room = !is_last
            && self.filling_since.elapsed() < MAX_FILL_TIME
            && self.pending.iter().filter(|it| it.is_none()).count() < MAX_AWAY;
        let kept = match &self.helper {
            Some((sender, _)) if has_room => sender.send(batch).err().map(|unsent| unsent.0),
            _ => Some(batch),
        };
        self.pending
            .push_back(kept.map(|batch| batch.formatted(self.formatter)));
        self.filling_since = Instant::now();
    }

    /// Fills the gaps that the helper is done with, and with `wait` at least one.
    fn collect(&mut self, mut wait: bool) {
        for gap in self.pending.iter_mut().filter(|it| it.is_none()) {
            *gap = match std::mem::take(&mut wait) {
                true => Some(
                    self.returned
                        .recv()
                        .expect("the helper returns every batch"),
                ),
                false => self.returned.try_recv().ok(),
            };
            if gap.is_none() {
                break;
            }
        }
    }

    /// Appends the next batch's text, and returns its length if there was one. It waits for the
    /// helper only if `wait`, or if too much is pending.
    pub fn take_text(&mut self, text: &mut Vec<u8>, wait: bool) -> Option<usize> {
        if matches!(self.pending.front(), Some(None)) && (wait || self.pending.len() > MAX_PENDING)
        {
            self.collect(true);
        }
        let mut batch = self.pending.pop_front_if(|it| it.is_some())??;
        let length = batch.text.len();
        if text.is_empty() {
            std::mem::swap(text, &mut batch.text);
        } else {
            text.append(&mut batch.text);
        }
        self.spare.push(batch);
        Some(length)
    }
}

impl Drop for Offload {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.helper.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
