//! Each stream may have been left non-blocking, and then these wait for it.

use std::io::{self, ErrorKind};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fd::BorrowedFd;
use rustix::io::Errno;
use rustix::stdio::{stderr, stdin, stdout};

use crate::cli::system::{PATIENCE, Stream};

pub(super) const fn descriptor(stream: Stream) -> BorrowedFd<'static> {
    match stream {
        Stream::Output => stdout(),
        Stream::Error => stderr(),
    }
}

fn wait(fd: BorrowedFd, until: PollFlags) -> io::Result<()> {
    let patience = Timespec {
        tv_sec: 0,
        tv_nsec: PATIENCE.subsec_nanos().into(),
    };
    match poll(&mut [PollFd::new(&fd, until)], Some(&patience))? {
        0 => Err(ErrorKind::Interrupted.into()),
        _ => Ok(()),
    }
}

pub fn read(buffer: &mut [u8]) -> io::Result<usize> {
    wait(stdin(), PollFlags::IN)?;
    match rustix::io::read(stdin(), buffer) {
        Err(Errno::AGAIN) => Err(ErrorKind::Interrupted.into()),
        result => Ok(result?),
    }
}

/// It may be called from a handler.
pub fn write(stream: Stream, bytes: &[u8]) -> io::Result<usize> {
    loop {
        match rustix::io::write(descriptor(stream), bytes) {
            // Output is not given up for a limit, so this waits on; the supervisor has the last word.
            Err(Errno::AGAIN | Errno::INTR) => drop(wait(descriptor(stream), PollFlags::OUT)),
            result => return Ok(result?),
        }
    }
}

/// Gives a pipe room for several writes, so that the reader and the program both keep running.
#[cfg(target_os = "linux")]
pub fn widen(stream: Stream) {
    /// The most that needs no privilege.
    const PIPE_BYTES: usize = 1 << 20;
    let _ = rustix::pipe::fcntl_setpipe_size(descriptor(stream), PIPE_BYTES);
}

#[cfg(not(target_os = "linux"))]
pub const fn widen(_: Stream) {}
