//! All that the command line needs of the operating system beyond `std`. Each system has the same four parts.
//!
//! | Part | Has |
//! |---|---|
//! | `events` | Signals, an alarm, and ways to end the process at once. |
//! | `streams` | The standard streams, unbuffered. |
//! | `terminal` | Its mode, and its size. |
//! | `resources` | Memory and files. |

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::time::Duration;

#[cfg(unix)]
pub use unix::{events, resources, streams, terminal};
#[cfg(windows)]
pub use windows::{events, resources, streams, terminal};

/// A read that waits returns this often as an interruption, so that the run can look at its limits.
const PATIENCE: Duration = Duration::from_millis(20);

/// The other screen, and pastes that are marked as such.
const ENTER_SCREEN: &[u8] = b"\x1b[?1049h\x1b[?2004h";
/// The reverse, with plain text and the cursor shown.
const LEAVE_SCREEN: &[u8] = b"\x1b[0m\x1b[?2004l\x1b[?1049l\x1b[?25h";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Output,
    Error,
}

/// The system's number for a request to end, which is above 0.
pub type Signal = i32;

/// What is done about an event. That may interrupt anything, or run on another thread.
pub trait Handler {
    fn handle(signal: Signal);
}
