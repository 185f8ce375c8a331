//! The standard streams, unbuffered. Each may have been left non-blocking, and then these wait for
//! it.

use std::io::{self, ErrorKind, Read, Write};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fd::BorrowedFd;
use rustix::io::Errno;
use rustix::stdio::{stderr, stdin, stdout};

/// A wait returns this often as an interruption, so that the run can look at its limits.
const PATIENCE: Timespec = Timespec {
    tv_sec: 0,
    tv_nsec: 20_000_000,
};

/// Steps as each write starts and as it ends, so it is odd during one. Only the main thread writes.
static WRITE_EDGES: AtomicU32 = AtomicU32::new(0);

/// A number that tells the write under way from the ones before it, if there is one.
pub fn write_under_way() -> Option<u32> {
    Some(WRITE_EDGES.load(Relaxed)).filter(|edges| edges % 2 == 1)
}

fn wait(fd: BorrowedFd, until: PollFlags) -> io::Result<()> {
    match poll(&mut [PollFd::new(&fd, until)], Some(&PATIENCE))? {
        0 => Err(ErrorKind::Interrupted.into()),
        _ => Ok(()),
    }
}

pub struct InputStream;

impl Read for InputStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        wait(stdin(), PollFlags::IN)?;
        match rustix::io::read(stdin(), buffer) {
            Err(Errno::AGAIN) => Err(ErrorKind::Interrupted.into()),
            result => Ok(result?),
        }
    }
}

/// Standard output or standard error.
pub struct OutputStream {
    fd: BorrowedFd<'static>,
    is_widened: bool,
}

impl OutputStream {
    pub const fn standard() -> Self {
        Self {
            fd: stdout(),
            is_widened: false,
        }
    }

    pub const fn error() -> Self {
        Self {
            fd: stderr(),
            is_widened: false,
        }
    }
}

impl Write for OutputStream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        /// The size of a pipe's buffer to begin with, and the most that needs no privilege.
        const PIPE_BYTES: [usize; 2] = [1 << 16, 1 << 20];
        if bytes.len() > PIPE_BYTES[0] && !self.is_widened {
            self.is_widened = true;
            // With room for several writes, the reader and the program both keep running.
            #[cfg(target_os = "linux")]
            let _ = rustix::pipe::fcntl_setpipe_size(self.fd, PIPE_BYTES[1]);
        }
        WRITE_EDGES.fetch_add(1, Relaxed);
        let result = loop {
            match rustix::io::write(self.fd, bytes) {
                // Output is not given up for a limit, so this waits on; the supervisor has the last
                // word.
                Err(Errno::AGAIN | Errno::INTR) => drop(wait(self.fd, PollFlags::OUT)),
                result => break result,
            }
        };
        WRITE_EDGES.fetch_add(1, Relaxed);
        Ok(result?)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
