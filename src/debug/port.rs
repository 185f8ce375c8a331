//! The streams of a run that may be repeated: input is kept, and no output is passed on twice.

use std::cell::{Ref, RefCell};
use std::io::{self, ErrorKind, Read, Write};
use std::rc::Rc;

/// So many of the last bytes of output are part of the state.
pub const RECENT_BYTES: usize = 1 << 13;

pub type Outlet<'a> = &'a mut dyn FnMut(&[u8]);

/// How far the streams have got.
#[derive(Clone, Default)]
pub struct Progress {
    /// The bytes of input that have been handed to the runtime.
    pub taken: usize,
    pub written: u64,
    /// The end of those.
    pub recent: Vec<u8>,
}

#[derive(Default)]
pub struct Streams {
    pub input: Vec<u8>,
    pub has_input_ended: bool,
    pub progress: Progress,
    /// Output up to here has been passed on, or is in `fresh`.
    pub delivered: u64,
    fresh: Vec<u8>,
}

/// The runtime reads and writes through clones of it.
#[derive(Clone, Default)]
pub struct Port(Rc<RefCell<Streams>>);

impl Port {
    pub fn get(&self) -> Ref<'_, Streams> {
        self.0.borrow()
    }

    pub fn change<T>(&self, change: impl FnOnce(&mut Streams) -> T) -> T {
        change(&mut self.0.borrow_mut())
    }

    /// Passes on the output that is new, if there is an outlet for it.
    pub fn deliver(&self, outlet: &mut Option<Outlet>) {
        let fresh = &mut self.0.borrow_mut().fresh;
        if let Some(outlet) = outlet.as_mut().filter(|_| !fresh.is_empty()) {
            outlet(fresh);
            fresh.clear();
        }
    }
}

impl Read for Port {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.change(|it| match &it.input[it.progress.taken..] {
            [] if !it.has_input_ended => Err(ErrorKind::WouldBlock.into()),
            mut rest => rest
                .read(buffer)
                .inspect(|count| it.progress.taken += count),
        })
    }
}

impl Write for Port {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.change(|it| {
            let Progress {
                written, recent, ..
            } = &mut it.progress;
            let known = it
                .delivered
                .saturating_sub(*written)
                .min(bytes.len() as u64);
            it.fresh.extend_from_slice(&bytes[known as usize..]);
            *written += bytes.len() as u64;
            it.delivered = it.delivered.max(*written);
            recent.extend_from_slice(&bytes[bytes.len().saturating_sub(RECENT_BYTES)..]);
            recent.drain(..recent.len().saturating_sub(RECENT_BYTES));
        });
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
