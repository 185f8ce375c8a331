//! Signals, the time limit's last resort, and the terminal's mode.
//!
//! A run normally stops itself when it is cancelled or out of time. It cannot during a huge
//! multiplication or a blocked write, so a thread waits a moment longer and then ends the process.

use std::io::{self, Read};
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, Once, PoisonError};
use std::time::{Duration, Instant};

use esojit::Cancel;
use rustix::stdio::stdin;
use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex, Termios};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::console::Failure;

/// How long a run gets to stop itself.
const GRACE: Duration = Duration::from_millis(100);
/// After a signal, how many more such periods a slow reader gets to take the last of the output.
const WRITE_GRACES: u32 = 20;

#[derive(Default)]
struct Shared {
    cancel: Cancel,
    /// The signal that came, or 0.
    signal: Arc<AtomicUsize>,
    is_writing: AtomicBool,
    /// Whether the run has ended by itself. The thread holds this lock while it ends the process.
    is_over: Mutex<bool>,
    terminal: Mutex<Option<Termios>>,
}

/// Watches over one run. When it is dropped the terminal is as it was.
pub struct Supervisor(Arc<Shared>, Once);

impl Supervisor {
    /// `timeout` is the deadline, and what to report there.
    pub fn new(timeout: Option<(Instant, Failure)>) -> Self {
        let this = Self(Arc::default(), Once::new());
        if timeout.is_some() {
            this.start(timeout);
        }
        this
    }

    /// Starts to catch signals. That costs as much as a short program does, so it waits until the
    /// run has shown itself to be longer.
    pub fn catch_signals(&self) {
        self.start(None);
    }

    /// If the system refuses the thread, signals keep their default action.
    fn start(&self, timeout: Option<(Instant, Failure)>) {
        let start = || -> io::Result<()> {
            let ((alarm, bell), shared) = (UnixStream::pair()?, Arc::clone(&self.0));
            std::thread::Builder::new().stack_size(1 << 16).spawn(move || shared.watch(&alarm, timeout))?;
            for signal in [SIGINT, SIGTERM] {
                signal_hook::flag::register_usize(signal, Arc::clone(&self.0.signal), signal as usize)?;
                signal_hook::low_level::pipe::register(signal, bell.try_clone()?)?;
            }
            Ok(())
        };
        self.1.call_once(|| drop(start()));
    }

    /// The flag that a signal sets.
    pub fn cancel(&self) -> Cancel {
        self.0.cancel.clone()
    }

    pub fn writing<T>(&self, write: impl FnOnce() -> T) -> T {
        self.0.is_writing.store(true, SeqCst);
        let result = write();
        self.0.is_writing.store(false, SeqCst);
        result
    }

    /// Has the terminal pass on each key at once, Ctrl-C included, without showing it.
    pub fn read_single_keys(&self) -> io::Result<()> {
        let mut mode = termios::tcgetattr(stdin())?;
        self.catch_signals();
        *self.0.terminal.lock().unwrap_or_else(PoisonError::into_inner) = Some(mode.clone());
        mode.local_modes.remove(LocalModes::ICANON | LocalModes::ECHO | LocalModes::ISIG);
        (mode.special_codes[SpecialCodeIndex::VMIN], mode.special_codes[SpecialCodeIndex::VTIME]) = (1, 0);
        Ok(termios::tcsetattr(stdin(), OptionalActions::Now, &mode)?)
    }

    /// The run has ended: from here on only a further signal ends the process.
    pub fn stand_down(&self) {
        *self.0.is_over.lock().unwrap_or_else(PoisonError::into_inner) = true;
        self.0.restore_terminal();
    }

    /// Dies of the signal that came, if one did, so that the shell sees why.
    pub fn pass_on_signal(&self) {
        self.0.restore_terminal();
        self.0.pass_on_signal();
    }
}

impl Drop for Supervisor {
    fn drop(&mut self) {
        self.stand_down();
    }
}

impl Shared {
    fn watch(&self, mut alarm: &UnixStream, timeout: Option<(Instant, Failure)>) {
        let mut wait = |limit: Option<Duration>| {
            alarm.set_read_timeout(limit).is_ok() && alarm.read_exact(&mut [0]).is_ok()
        };
        let mut is_signalled = false;
        if let Some((deadline, failure)) = timeout {
            // A socket's timeout is coarse over long spans, so this closes in on the moment.
            while let Some(left) =
                (deadline + GRACE).checked_duration_since(Instant::now()).filter(|_| !is_signalled)
            {
                is_signalled = wait(Some(left.min(GRACE) + Duration::from_micros(1)));
            }
            if !is_signalled {
                self.unless_over(|| signal_hook::low_level::exit(failure.report().into()));
            }
        }
        if !is_signalled && !wait(None) {
            return;
        }
        let was_over = *self.is_over.lock().unwrap_or_else(PoisonError::into_inner);
        self.cancel.cancel();
        let mut is_repeated = was_over || wait(Some(GRACE));
        for _ in 0..WRITE_GRACES {
            if !is_repeated && self.is_writing.load(SeqCst) {
                is_repeated = wait(Some(GRACE));
            }
        }
        self.unless_over(|| self.pass_on_signal());
        if is_repeated || wait(None) {
            self.pass_on_signal();
        }
    }

    fn unless_over(&self, end: impl FnOnce()) {
        let is_over = self.is_over.lock().unwrap_or_else(PoisonError::into_inner);
        if !*is_over {
            self.restore_terminal();
            end();
        }
    }

    fn restore_terminal(&self) {
        if let Some(mode) = self.terminal.lock().unwrap_or_else(PoisonError::into_inner).take() {
            let _ = termios::tcsetattr(stdin(), OptionalActions::Now, &mode);
        }
    }

    fn pass_on_signal(&self) {
        if let signal @ 1.. = self.signal.load(SeqCst) {
            let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
        }
    }
}
