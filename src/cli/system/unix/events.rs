//! Signals, and an alarm that is one. That takes no thread and no descriptor, so it works where the system allows none.

use std::ffi::c_int;
use std::time::Duration;

use libc::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM};

use crate::cli::system::{Handler, Signal};

pub const INTERRUPT: Signal = SIGINT;
/// It asks for an end with no delay.
pub const QUIT: Signal = SIGQUIT;

fn handle_by<H: Handler>(signal: c_int) {
    extern "C" fn call<H: Handler>(signal: c_int) {
        H::handle(signal);
    }
    handle(signal, call::<H> as *const () as libc::sighandler_t);
}

/// Catches the signals that ask a process to end. One that the parent ignores stays ignored.
pub fn catch_requests<H: Handler>() {
    [SIGINT, SIGTERM, SIGHUP, SIGQUIT]
        .into_iter()
        .filter(|&it| !is_ignored(it))
        .for_each(handle_by::<H>);
}

/// Catches all that would end it.
pub fn catch_all<H: Handler>() {
    use libc::{SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGUSR1, SIGUSR2, SIGXCPU};
    let faults = [SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV];
    [
        SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU,
    ]
    .into_iter()
    .chain(faults)
    .for_each(handle_by::<H>);
}

/// Ends as if `signal` had not been caught.
pub fn die_of(signal: Signal) {
    handle(signal, libc::SIG_DFL);
    // SAFETY: it takes a number, and is allowed in a handler.
    unsafe { libc::raise(signal) };
}

pub fn exit_at_once(status: u8) -> ! {
    // SAFETY: it takes a number, and is allowed in a handler.
    unsafe { libc::_exit(status.into()) }
}

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid action, and without a new one the call only reads the old.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// The handler may be interrupted by its own signal, which is how a second one gets through.
fn handle(signal: c_int, handler: libc::sighandler_t) {
    // SAFETY: zeros are a valid action, and every caller passes the default or a handler of this
    // module.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = handler;
        action.sa_flags = libc::SA_RESTART | libc::SA_NODEFER;
        libc::sigaction(signal, &raw const action, std::ptr::null_mut());
    }
}

/// Has the handler called once, in place of any alarm before.
pub fn alarm_in<H: Handler>(time: Duration) {
    /// Further off than any run, and within what every system's timer takes.
    const MAX_SECONDS: u64 = 100_000_000;
    handle_by::<H>(SIGALRM);
    // SAFETY: zeros are a valid set and a valid timer, and the calls only read them once they are
    // filled in.
    unsafe {
        // The parent may have left it blocked.
        let mut alarm: libc::sigset_t = std::mem::zeroed();
        libc::sigemptyset(&raw mut alarm);
        libc::sigaddset(&raw mut alarm, SIGALRM);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &raw const alarm, std::ptr::null_mut());

        let mut timer: libc::itimerval = std::mem::zeroed();
        timer.it_value.tv_sec = time.as_secs().min(MAX_SECONDS) as _;
        timer.it_value.tv_usec = time.subsec_micros() as _;
        libc::setitimer(libc::ITIMER_REAL, &raw const timer, std::ptr::null_mut());
    }
}
