//! Runs a program twice at once: as it is, to be timed, and with counters.
//!
//! Counting changes what a command costs, and which optimisations apply. So the first run has the real
//! streams and only looks at the clock now and then. The second gets a copy of its input.

use std::cell::Cell;
use std::io::{self, Cursor, Read};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::{Duration, Instant};

use crate::options::{Cancel, Options};
use crate::outcome::{End, Limit, Outcome};
use crate::runtime::Streams;
use crate::vm::{Instruments, Recording, Timing};

/// The first run waits when it is this many reads ahead. Each has at most 64 KiB.
const MAX_AHEAD: usize = 1024;
/// Enough for the optimiser, as on the main thread.
const STACK_BYTES: usize = 8 << 20;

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
    let count = move || {
        let streams = Streams {
            input: &mut Echo {
                copies: received,
                present: Cursor::default(),
            },
            output: &mut io::sink(),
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
