//! The console's modes, and their way back.

use std::io;
use std::os::windows::io::{AsRawHandle, RawHandle};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use windows_sys::Win32::System::Console::{
    CONSOLE_MODE, CONSOLE_SCREEN_BUFFER_INFO, ENABLE_ECHO_INPUT, ENABLE_LINE_INPUT,
    ENABLE_PROCESSED_INPUT, ENABLE_VIRTUAL_TERMINAL_PROCESSING, ENABLE_WINDOW_INPUT,
    GetConsoleMode, GetConsoleScreenBufferInfo, SetConsoleMode,
};

use super::streams;
use crate::cli::system::{ENTER_SCREEN, LEAVE_SCREEN, Stream};

pub const MARKS_PASTES: bool = false;

static FOUND: OnceLock<CONSOLE_MODE> = OnceLock::new();
static HAS_SCREEN: AtomicBool = AtomicBool::new(false);

/// That of a console. Nothing else has one.
pub(super) fn mode(handle: RawHandle) -> Option<CONSOLE_MODE> {
    let mut mode = 0;
    // SAFETY: it only writes `mode`.
    (unsafe { GetConsoleMode(handle, &raw mut mode) } != 0).then_some(mode)
}

pub(super) const fn reads_lines(mode: CONSOLE_MODE) -> bool {
    mode & ENABLE_LINE_INPUT != 0
}

fn set_mode(handle: RawHandle, mode: CONSOLE_MODE) -> io::Result<()> {
    // SAFETY: it takes a handle and a number.
    match unsafe { SetConsoleMode(handle, mode) } {
        0 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}

/// Readies the terminal for text and styles, and returns whether it may have styles.
pub fn prepare() -> bool {
    let takes_styles = |handle| {
        mode(handle)
            .is_none_or(|it| set_mode(handle, it | ENABLE_VIRTUAL_TERMINAL_PROCESSING).is_ok())
    };
    [Stream::Output, Stream::Error]
        .map(streams::handle)
        .map(takes_styles)
        == [true; 2]
}

/// Has the console pass on each key at once, Ctrl-C included, without showing it.
pub fn read_single_keys() -> io::Result<()> {
    let input = io::stdin().as_raw_handle();
    let present = mode(input).ok_or_else(io::Error::last_os_error)?;
    let found = *FOUND.get_or_init(|| present);
    set_mode(
        input,
        found & !(ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT | ENABLE_PROCESSED_INPUT)
            | ENABLE_WINDOW_INPUT,
    )
}

/// Does that, and takes the whole screen.
pub fn take_screen() -> io::Result<()> {
    read_single_keys()?;
    HAS_SCREEN.store(true, SeqCst);
    streams::write(Stream::Output, ENTER_SCREEN).map(drop)
}

pub fn restore() {
    if HAS_SCREEN.swap(false, SeqCst) {
        let _ = streams::write(Stream::Output, LEAVE_SCREEN);
    }
    if let Some(&found) = FOUND.get() {
        let _ = set_mode(io::stdin().as_raw_handle(), found);
    }
}

/// A console has no jobs.
pub const fn suspend() -> io::Result<()> {
    Ok(())
}

pub fn columns(stream: Stream) -> Option<usize> {
    let mut screen = CONSOLE_SCREEN_BUFFER_INFO::default();
    // SAFETY: it only writes `screen`.
    let is_console =
        unsafe { GetConsoleScreenBufferInfo(streams::handle(stream), &raw mut screen) } != 0;
    usize::try_from(screen.srWindow.Right - screen.srWindow.Left + 1)
        .ok()
        .filter(|_| is_console)
}
