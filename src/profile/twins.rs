//! Runs a program twice at once: as it is, to be timed, and with counters.
//!
//! Counting changes what a command costs, and which optimisations apply. So the first run has the real
//! streams and only looks at the clock now and then. The second gets a copy of its input.

use std::cell::Cell;
use std::io::{self, Cursor, Read, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::Duration;

use crate::options::{Cancel, Options};
use crate::outcome::{End, Limit, Outcome};
use crate::runtime::Streams;
use crate::system::Instant;
use crate::vm::{Instruments, Recording, Timing};

/// The first run waits when it is this many reads ahead. Each has at most 64 KiB.
const MAX_AHEAD: usize = 1024;
/// Enough for the optimiser, as on the main thread.
const STACK_BYTES: usize = 8 << 20;
/// If memory or a stream ends the first run, the second has so many times as long, and this much more, to
/// get as far.
const GRACE: (u32, Duration) = (4, Duration::from_millis(500));

pub struct Observed {
    pub outcome: Outcome,
    pub timing: Timing,
    pub recording: Recording,
    /// Whether the second run got as far as the first, and no further.
    pub is_exact: bool,
}

struct Tee<'a> {
    input: &'a mut dyn Read,
    copies: SyncSender<Vec<u8>>,
    waited: &'a Cell<Duration>,
}

impl Read for Tee<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let start = Instant::now();
        let count = self.input.read(buffer);
        if let Ok(count) = count {
            // The second run may have been stopped.
            let _ = self.copies.send(buffer[..count].to_vec());
        }
        self.waited.set(self.waited.get() + start.elapsed());
        count
    }
}

struct Echo {
    copies: Receiver<Vec<u8>>,
    present: Cursor<Vec<u8>>,
}

impl Read for Echo {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.present.position() == self.present.get_ref().len() as u64 {
            self.present = Cursor::new(self.copies.recv().map_err(io::Error::other)?);
        }
        self.present.read(buffer)
    }
}

/// Drops what it is given, and fails once that is more than the first run came to write.
struct Drain<'a> {
    written: u64,
    most: &'a AtomicU64,
}

impl Write for Drain<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.written += bytes.len() as u64;
        if self.written > self.most.load(Ordering::Relaxed) {
            return Err(io::ErrorKind::BrokenPipe.into());
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Whether every run with the same input and limits comes to this `end` at the same command.
const fn is_determined(end: &End) -> bool {
    matches!(
        end,
        End::Exit(_) | End::Error(_) | End::Limit(Limit::Output | Limit::Log)
    )
}

pub fn run(
    once: &(dyn Fn(Streams, &Options, &mut Instruments) -> Outcome + Sync),
    Streams { input, output, log }: Streams,
    options: &Options,
) -> Observed {
    let cancel = options
        .cancel
        .as_ref()
        .map_or_else(Cancel::new, Cancel::child);
    let counting = Options {
        cancel: Some(cancel.clone()),
        log_jit: false,
        ..options.clone()
    };
    let (copies, received) = mpsc::sync_channel(MAX_AHEAD);
    let (counting_on, counted) = mpsc::channel::<()>();
    let most = &AtomicU64::new(u64::MAX);
    let count = move || {
        let _until_done = counting_on;
        let streams = Streams {
            input: &mut Echo {
                copies: received,
                present: Cursor::default(),
            },
            output: &mut Drain { written: 0, most },
            log: &mut io::sink(),
        };
        let mut instruments = Instruments {
            recording: Some(Recording::default()),
            ..Instruments::default()
        };
        let end = once(streams, &counting, &mut instruments).end;
        (instruments.recording, is_determined(&end))
    };
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().name("esojit-count".into());
        let counter = builder
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, count)
            .ok();
        let waited = Cell::default();
        let mut instruments = Instruments {
            timing: Some(Timing::default()),
            waited: Some(&waited),
            // Without a thread, one run must do both.
            recording: counter.is_none().then(Recording::default),
            ..Instruments::default()
        };
        let timed = Options {
            measure_time: true,
            ..options.clone()
        };
        let outcome = {
            let input = &mut Tee {
                input,
                copies,
                waited: &waited,
            };
            once(Streams { input, output, log }, &timed, &mut instruments)
        };
        if !is_determined(&outcome.end) {
            most.store(outcome.stats.output_bytes, Ordering::Relaxed);
            if !matches!(outcome.end, End::Cancelled | End::Limit(Limit::Time)) {
                let _ = counted.recv_timeout(outcome.stats.total_time * GRACE.0 + GRACE.1);
            }
            cancel.cancel();
        }
        let counted = counter.map(|it| {
            it.join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        let is_exact = counted
            .as_ref()
            .is_none_or(|it| it.1 && is_determined(&outcome.end));
        Observed {
            outcome,
            timing: instruments.timing.unwrap_or_default(),
            recording: counted
                .map_or(instruments.recording, |it| it.0)
                .unwrap_or_default(),
            is_exact,
        }
    })
}
