//! The console's control events, and an alarm. Each comes on a thread of its own.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::thread;
use std::time::Duration;

use windows_sys::Win32::Foundation::{STATUS_CONTROL_C_EXIT, TRUE};
use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, TerminateProcess};
use windows_sys::core::BOOL;

use crate::cli::system::{Handler, Signal};

pub const INTERRUPT: Signal = CTRL_C_EVENT as Signal + 1;
/// It asks for an end with no delay.
pub const QUIT: Signal = CTRL_BREAK_EVENT as Signal + 1;

/// Catches the events that ask a process to end. If the parent ignores Ctrl-C, that stays ignored.
pub fn catch_requests<H: Handler>() {
    extern "system" fn call<H: Handler>(event: u32) -> BOOL {
        H::handle(event as Signal + 1);
        // After any other the process is ended as soon as this returns.
        if event > CTRL_BREAK_EVENT {
            thread::sleep(Duration::from_secs(5));
        }
        TRUE
    }
    // SAFETY: the handler lasts, and may run at any time.
    unsafe { SetConsoleCtrlHandler(Some(call::<H>), TRUE) };
}

/// Catches all that would end it.
pub fn catch_all<H: Handler>() {
    catch_requests::<H>();
}

/// Ends as if the event had not been caught.
pub fn die_of(_: Signal) {
    terminate(STATUS_CONTROL_C_EXIT as u32);
}

pub fn exit_at_once(status: u8) -> ! {
    terminate(status.into())
}

/// It waits for no other thread, and takes no lock.
fn terminate(code: u32) -> ! {
    // SAFETY: it takes this process's own handle.
    unsafe { TerminateProcess(GetCurrentProcess(), code) };
    std::process::abort()
}

/// Has the handler called once, in place of any alarm before.
pub fn alarm_in<H: Handler>(time: Duration) {
    static LATEST: AtomicU64 = AtomicU64::new(0);
    let number = LATEST.fetch_add(1, SeqCst) + 1;
    let _ = thread::Builder::new().stack_size(1 << 16).spawn(move || {
        thread::sleep(time);
        if LATEST.load(SeqCst) == number {
            H::handle(0);
        }
    });
}
