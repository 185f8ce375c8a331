//! The `esojit` command.

#![cfg_attr(all(quick_start, not(test)), no_main)]

mod cli;

#[cfg(any(not(quick_start), test))]
fn main() -> std::process::ExitCode {
    cli::main().into()
}

/// Starts without what a short program would spend most of its time on. See `build.rs`.
#[cfg(all(quick_start, not(test)))]
mod quick_start {
    use std::ffi::c_int;

    /// Rust's own for a panic.
    const PANIC_STATUS: c_int = 101;

    // The unwinder, so that libgcc_s need not be loaded.
    #[link(name = "gcc_eh", kind = "static", modifiers = "-bundle,+whole-archive")]
    unsafe extern "C" {}

    /// Does what Rust's own entry point does, but for naming a stack overflow: to find the stack,
    /// that reads `/proc`.
    #[unsafe(no_mangle)]
    extern "C" fn main() -> c_int {
        // SAFETY: these take numbers and a C string, and nothing has been opened yet.
        unsafe {
            libc::signal(libc::SIGPIPE, libc::SIG_IGN);
            // Otherwise a file would take the place of a standard stream that is closed.
            for stream in 0..3 {
                if libc::fcntl(stream, libc::F_GETFD) < 0 {
                    libc::open(c"/dev/null".as_ptr(), libc::O_RDWR);
                }
            }
        }
        std::panic::catch_unwind(super::cli::main).map_or(PANIC_STATUS, c_int::from)
    }
}
