//! Standard input and output, unbuffered: the library does the buffering.

use std::io::{self, ErrorKind, Read, Write};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fd::BorrowedFd;
use rustix::io::Errno;
use rustix::stdio::{stdin, stdout};

use super::supervisor::Supervisor;

/// A wait returns this often as an interruption, so that the run can look at its limits.
const PATIENCE: Timespec = Timespec { tv_sec: 0, tv_nsec: 20_000_000 };

fn wait(fd: BorrowedFd, until: PollFlags) -> io::Result<()> {
    match poll(&mut [PollFd::new(&fd, until)], Some(&PATIENCE))? {
        0 => Err(ErrorKind::Interrupted.into()),
        _ => Ok(()),
    }
}

pub struct Input;

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        wait(stdin(), PollFlags::IN)?;
        match rustix::io::read(stdin(), buffer) {
            Err(Errno::AGAIN) => Err(ErrorKind::Interrupted.into()),
            result => Ok(result?),
        }
    }
}

pub struct Output<'a> {
    supervisor: &'a Supervisor,
    is_widened: bool,
}

impl<'a> Output<'a> {
    pub const fn new(supervisor: &'a Supervisor) -> Self {
        Self { supervisor, is_widened: false }
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        /// The size of a pipe's buffer to begin with, and the most that needs no privilege.
        const PIPE_BYTES: [usize; 2] = [1 << 16, 1 << 20];
        if bytes.len() > PIPE_BYTES[0] && !std::mem::replace(&mut self.is_widened, true) {
            // With room for several writes, the reader and the program both keep running.
            #[cfg(target_os = "linux")]
            let _ = rustix::pipe::fcntl_setpipe_size(stdout(), PIPE_BYTES[1]);
        }
        self.supervisor.writing(|| {
            loop {
                match rustix::io::write(stdout(), bytes) {
                    // Output is not given up for a limit, so this waits on; the supervisor has the last word.
                    Err(Errno::AGAIN | Errno::INTR) => drop(wait(stdout(), PollFlags::OUT)),
                    result => return Ok(result?),
                }
            }
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
