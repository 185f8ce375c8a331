//! The standard streams, unbuffered.

use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::system::{Stream, streams};

/// Steps as each write starts and as it ends, so it is odd during one. Only the main thread writes.
static WRITE_EDGES: AtomicU32 = AtomicU32::new(0);

/// A number that tells the write under way from the ones before it, if there is one.
pub fn write_under_way() -> Option<u32> {
    Some(WRITE_EDGES.load(Relaxed)).filter(|edges| edges % 2 == 1)
}

/// While it waits, it is often [interrupted](io::ErrorKind::Interrupted).
pub struct InputStream;

impl Read for InputStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        streams::read(buffer)
    }
}

/// Standard output or standard error.
pub struct OutputStream {
    stream: Stream,
    is_widened: bool,
}

impl OutputStream {
    pub const fn standard() -> Self {
        Self {
            stream: Stream::Output,
            is_widened: false,
        }
    }

    pub const fn error() -> Self {
        Self {
            stream: Stream::Error,
            is_widened: false,
        }
    }
}

impl Write for OutputStream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        /// The size of a pipe's buffer to begin with.
        const PIPE_BYTES: usize = 1 << 16;
        if bytes.len() > PIPE_BYTES && !std::mem::replace(&mut self.is_widened, true) {
            streams::widen(self.stream);
        }
        WRITE_EDGES.fetch_add(1, Relaxed);
        let result = streams::write(self.stream, bytes);
        WRITE_EDGES.fetch_add(1, Relaxed);
        result
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
