//! Tells the person who waits how far `bench` has got, and why it may never end.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::cli::streams::OutputStream;
use crate::cli::{console, units};

const TICK: Duration = Duration::from_millis(250);
/// After one run has taken so long, it is told how to bound it.
const PATIENCE: Duration = Duration::from_secs(2);
pub const HOW_TO_BOUND: &str =
    "if the program does not end, bound it with --max-output SIZE, or a lower one";

pub struct Progress {
    done: u64,
    all: u64,
    may_hint: AtomicBool,
}

impl Progress {
    pub const fn new(all: u64) -> Self {
        Self {
            done: 0,
            all,
            may_hint: AtomicBool::new(true),
        }
    }

    /// Does one run. No time counts while it `is_reading`.
    pub fn during<T>(&mut self, what: &str, is_reading: &AtomicBool, run: impl FnOnce() -> T) -> T {
        let bar = units::bar(self.done as f64 / self.all as f64, 20);
        self.done += 1;
        let line = format!("{bar} {what}, run {} of {}", self.done, self.all);
        let (running, ended) = mpsc::channel::<()>();
        let may_hint = &self.may_hint;
        show(&line);
        let tick = move || {
            let mut since = Instant::now();
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                if is_reading.load(Ordering::Relaxed) {
                    since = Instant::now();
                    continue;
                }
                if since.elapsed() > PATIENCE && may_hint.swap(false, Ordering::Relaxed) {
                    say(&format!(
                        "still running; {HOW_TO_BOUND}; --timeout TIME gives up on one that prints nothing"
                    ));
                }
                show(&format!("{line}, {:.1} s", since.elapsed().as_secs_f64()));
            }
        };
        let result = std::thread::scope(|scope| {
            // Without the thread the line merely stands still.
            let _ = std::thread::Builder::new()
                .stack_size(1 << 18)
                .spawn_scoped(scope, tick);
            let result = run();
            drop(running);
            result
        });
        show("");
        result
    }
}

/// Replaces the line of progress, at a terminal.
fn show(line: &str) {
    if io::stderr().is_terminal() {
        let _ = OutputStream::error().write_all(format!("\r{line:70}\r").as_bytes());
    }
}

/// Writes a line that stays.
pub fn say(message: &str) {
    show("");
    console::hint(message);
}
