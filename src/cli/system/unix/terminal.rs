//! The terminal's mode, and its way back. [`restore`] may be called from a signal handler.

use std::io;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use libc::{ECHO, ICANON, ISIG, STDIN_FILENO, TCSANOW, VMIN, VTIME};
use rustix::stdio::stdout;
use rustix::termios;

use crate::cli::system::{ENTER_SCREEN, LEAVE_SCREEN, Stream};

/// Whether pasted text arrives as such, and not as keys.
pub const MARKS_PASTES: bool = true;

static FOUND: OnceLock<libc::termios> = OnceLock::new();
static IS_CHANGED: AtomicBool = AtomicBool::new(false);
static HAS_SCREEN: AtomicBool = AtomicBool::new(false);

fn checked(result: i32) -> io::Result<()> {
    if result == 0 {
        Ok(())
    } else {
        Err(io::Error::last_os_error())
    }
}

/// This goes through the C library, since rustix uses a newer request that some emulators lack.
fn set_mode(mode: &libc::termios) -> io::Result<()> {
    // SAFETY: it only reads the mode.
    checked(unsafe { libc::tcsetattr(STDIN_FILENO, TCSANOW, mode) })
}

/// Has the terminal pass on each key at once, Ctrl-C included, without showing it.
pub fn read_single_keys() -> io::Result<()> {
    // SAFETY: zeros are a valid mode, and the call only writes it.
    let mut mode = unsafe {
        let mut mode = std::mem::zeroed();
        checked(libc::tcgetattr(STDIN_FILENO, &raw mut mode))?;
        mode
    };
    FOUND.get_or_init(|| mode);
    IS_CHANGED.store(true, SeqCst);
    mode.c_lflag &= !(ICANON | ECHO | ISIG);
    (mode.c_cc[VMIN], mode.c_cc[VTIME]) = (1, 0);
    set_mode(&mode)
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
        let _ = set_mode(mode);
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
