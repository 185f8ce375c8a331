//! Signals, and the time limit's last resort.
//!
//! A run normally stops itself when it is cancelled or out of time. It cannot during a huge
//! multiplication or a blocked write, so an alarm waits a moment longer and then ends the process.
//!
//! The handlers use only atomics, what is set before they are installed, and calls that POSIX
//! allows them.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU32, AtomicU64, Ordering::SeqCst};
use std::time::{Duration, Instant};

use esojit::Cancel;

use super::streams;
use super::system::{self, Handler, Signal, Stream, events, terminal};

/// How long a run gets to stop itself.
const GRACE: Duration = Duration::from_millis(100);
/// After a signal, how many more such periods a slow reader gets to take the last of the output.
const WRITE_GRACES: u32 = 20;
/// The exit status for a limit.
const LIMIT_STATUS: u8 = 3;
/// How long an interruption may go unheeded before another ends the process.
const PATIENCE_MILLIS: u64 = 1000;
const NEVER: u64 = u64::MAX;

static CANCEL: OnceLock<Cancel> = OnceLock::new();
static TIMEOUT_MESSAGE: OnceLock<String> = OnceLock::new();
/// The signal that came, or 0.
static SIGNAL: AtomicI32 = AtomicI32::new(0);
static GRACES_USED: AtomicU32 = AtomicU32::new(0);
/// The run has ended by itself, and what is left is to report on it.
static IS_OVER: AtomicBool = AtomicBool::new(false);
/// The last message is being written.
static IS_LEAVING: AtomicBool = AtomicBool::new(false);
/// The write that was under way at the last alarm.
static LAST_WRITE: AtomicU32 = AtomicU32::new(0);
/// When an interruption came that has not been heeded.
static INTERRUPTED_AT: AtomicU64 = AtomicU64::new(NEVER);
static EPOCH: OnceLock<Instant> = OnceLock::new();

/// The flag that a signal sets.
pub fn cancel() -> &'static Cancel {
    CANCEL.get_or_init(Cancel::new)
}

/// Ends the process with `message` if what follows has not [stood down](stand_down) soon after
/// `deadline`.
pub fn end_at(deadline: Instant, message: String) {
    TIMEOUT_MESSAGE.get_or_init(|| message);
    IS_OVER.store(false, SeqCst);
    alarm_in(deadline.saturating_duration_since(Instant::now()) + GRACE);
}

/// Has the signals that end a process cancel the run first. One that the parent ignores stays
/// ignored.
pub fn catch_signals() {
    cancel();
    events::catch_requests::<Cancelling>();
}

/// Has Ctrl-C [`interrupt`], and whatever else ends the process restore the terminal first.
pub fn catch_interruptions() {
    EPOCH.get_or_init(Instant::now);
    events::catch_all::<Pausing>();
}

/// Asks for a pause. It ends the process if that was asked for a while ago, in vain.
pub fn interrupt() {
    let now = EPOCH.get().map_or(0, |it| it.elapsed().as_millis() as u64);
    if now.saturating_sub(INTERRUPTED_AT.fetch_min(now, SeqCst)) > PATIENCE_MILLIS {
        die_of(events::INTERRUPT);
    }
}

/// Whether a pause has been asked for since the last call.
pub fn take_interruption() -> bool {
    INTERRUPTED_AT.swap(NEVER, SeqCst) != NEVER
}

/// The run has ended. From here on the deadline ends the process only if a write is stuck.
pub fn stand_down() {
    IS_OVER.store(true, SeqCst);
    terminal::restore();
}

/// Dies of the signal that came, if one did, so that the shell sees why.
pub fn pass_on_signal() {
    if let signal @ 1.. = SIGNAL.load(SeqCst) {
        die_of(signal);
    }
}

/// Ends the process at once for a limit. The message is given up if standard error does not take
/// it.
pub fn leave(message: &str) -> ! {
    terminal::restore();
    if !IS_LEAVING.swap(true, SeqCst) {
        alarm_in(GRACE / 2);
        let _ = system::streams::write(Stream::Error, message.as_bytes());
    }
    events::exit_at_once(LIMIT_STATUS)
}

struct Pausing;
struct Cancelling;
struct Alarm;

impl Handler for Pausing {
    fn handle(signal: Signal) {
        if signal == events::INTERRUPT {
            interrupt();
        } else {
            die_of(signal);
        }
    }
}

impl Handler for Cancelling {
    fn handle(signal: Signal) {
        let is_repeated = SIGNAL.swap(signal, SeqCst) != 0;
        if is_repeated || signal == events::QUIT || IS_OVER.load(SeqCst) {
            die_of(signal);
        }
        if let Some(cancel) = CANCEL.get() {
            cancel.cancel();
        }
        alarm_in(GRACE);
    }
}

impl Handler for Alarm {
    fn handle(_: Signal) {
        let is_over = IS_OVER.load(SeqCst);
        let write = streams::write_under_way();
        let earlier_write = LAST_WRITE.swap(write.unwrap_or(0), SeqCst);
        if IS_LEAVING.load(SeqCst) {
            leave("");
        } else if SIGNAL.load(SeqCst) != 0 {
            let may_go_on = if write.is_some() {
                GRACES_USED.fetch_add(1, SeqCst) < WRITE_GRACES
            } else {
                is_over
            };
            if !may_go_on {
                pass_on_signal();
            }
        } else if !is_over {
            leave(TIMEOUT_MESSAGE.get().map_or("", String::as_str));
        } else if write == Some(earlier_write) {
            leave("");
        }
        alarm_in(GRACE);
    }
}

fn alarm_in(time: Duration) {
    events::alarm_in::<Alarm>(time);
}

fn die_of(signal: Signal) {
    terminal::restore();
    events::die_of(signal);
}
