//! The terminal's mode, and its way back. [`restore`] may be called from a signal handler.

use std::io;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use rustix::stdio::{stdin, stdout};
use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex, Termios};

use crate::cli::system::{ENTER_SCREEN, LEAVE_SCREEN, Stream};

static FOUND: OnceLock<Termios> = OnceLock::new();
static IS_CHANGED: AtomicBool = AtomicBool::new(false);
static HAS_SCREEN: AtomicBool = AtomicBool::new(false);

/// Has the terminal pass on each key at once, Ctrl-C included, without showing it.
pub fn read_single_keys() -> io::Result<()> {
    let mut mode = termios::tcgetattr(stdin())?;
    FOUND.get_or_init(|| mode.clone());
    IS_CHANGED.store(true, SeqCst);
    mode.local_modes
        .remove(LocalModes::ICANON | LocalModes::ECHO | LocalModes::ISIG);
    mode.special_codes[SpecialCodeIndex::VMIN] = 1;
    mode.special_codes[SpecialCodeIndex::VTIME] = 0;
    Ok(termios::tcsetattr(stdin(), OptionalActions::Now, &mode)?)
}

/// Does that, and takes the whole screen.
pub fn take_screen() -> io::Result<()> {
    read_single_keys()?;
    HAS_SCREEN.store(true, SeqCst);
    rustix::io::write(stdout(), ENTER_SCREEN)?;
    Ok(())
}

pub fn restore() {
    if HAS_SCREEN.swap(false, SeqCst) {
        let _ = rustix::io::write(stdout(), LEAVE_SCREEN);
    }
    if let Some(mode) = FOUND.get().filter(|_| IS_CHANGED.load(SeqCst)) {
        let _ = termios::tcsetattr(stdin(), OptionalActions::Now, mode);
        IS_CHANGED.store(false, SeqCst);
    }
}

/// Does what Ctrl-Z would have done, and takes the screen again when the job goes on.
pub fn suspend() -> io::Result<()> {
    restore();
    rustix::process::kill_current_process_group(rustix::process::Signal::TSTP)?;
    take_screen()
}

/// Readies the terminal for text and styles, and returns whether it may have styles.
pub const fn prepare() -> bool {
    true
}

pub fn columns(stream: Stream) -> Option<usize> {
    Some(
        termios::tcgetwinsize(super::streams::descriptor(stream))
            .ok()?
            .ws_col
            .into(),
    )
}
