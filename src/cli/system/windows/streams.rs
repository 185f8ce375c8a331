//! Files and pipes carry bytes as they are. A console carries UTF-16, which a program sees as UTF-8.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::mem::ManuallyDrop;
use std::os::windows::io::{AsRawHandle, FromRawHandle, RawHandle};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};

use encoding_rs::{Decoder, UTF_8};
use windows_sys::Win32::System::Console::WriteConsoleW;

use super::terminal;
use crate::cli::system::{PATIENCE, Stream};

/// The most that is read at a time, and that is written to a console.
const READ_BYTES: usize = 1 << 16;
const CONSOLE_BYTES: usize = 1 << 12;

pub(super) fn handle(stream: Stream) -> RawHandle {
    match stream {
        Stream::Output => io::stdout().as_raw_handle(),
        Stream::Error => io::stderr().as_raw_handle(),
    }
}

/// No read can be given up, so a thread makes them. It makes only those that are asked for, and so takes no keys
/// that are meant for the shell.
struct Reader {
    requests: Sender<()>,
    answers: Receiver<io::Result<Vec<u8>>>,
    is_awaited: bool,
    ready: VecDeque<u8>,
}

fn read_some() -> io::Result<Vec<u8>> {
    let (mut input, mut bytes) = (io::stdin(), vec![0; READ_BYTES]);
    loop {
        let count = input.read(&mut bytes)?;
        let mut read = bytes[..count].to_vec();
        // A typed line ends as it does elsewhere.
        if terminal::mode(input.as_raw_handle()).is_some_and(terminal::reads_lines) {
            read.retain(|&it| it != b'\r');
        }
        if count == 0 || !read.is_empty() {
            return Ok(read);
        }
    }
}

impl Reader {
    fn start() -> io::Result<Self> {
        let ((requests, asked), (answer, answers)) = (mpsc::channel(), mpsc::channel());
        std::thread::Builder::new()
            .spawn(move || asked.iter().try_for_each(|()| answer.send(read_some())))?;
        Ok(Self {
            requests,
            answers,
            is_awaited: false,
            ready: VecDeque::new(),
        })
    }
}

pub fn read(buffer: &mut [u8]) -> io::Result<usize> {
    static READER: Mutex<Option<Reader>> = Mutex::new(None);
    let mut reader = READER.lock().unwrap_or_else(PoisonError::into_inner);
    let reader = match &mut *reader {
        Some(reader) => reader,
        vacant => vacant.insert(Reader::start()?),
    };
    if reader.ready.is_empty() {
        if !std::mem::replace(&mut reader.is_awaited, true) {
            reader.requests.send(()).map_err(io::Error::other)?;
        }
        let answer = reader
            .answers
            .recv_timeout(PATIENCE)
            .map_err(|_| ErrorKind::Interrupted)?;
        reader.is_awaited = false;
        reader.ready = answer?.into();
    }
    reader.ready.read(buffer)
}

/// A character may come in parts, and a byte that is no UTF-8 shows as U+FFFD.
fn write_to_console(stream: Stream, bytes: &[u8]) -> io::Result<usize> {
    static DECODERS: Mutex<[Option<Decoder>; 2]> = Mutex::new([None, None]);
    let mut units = [0; CONSOLE_BYTES];
    let (_, read, count, _) = DECODERS.lock().unwrap_or_else(PoisonError::into_inner)
        [stream as usize]
        .get_or_insert_with(|| UTF_8.new_decoder_without_bom_handling())
        .decode_to_utf16(bytes, &mut units, false);
    let mut rest = &units[..count];
    while !rest.is_empty() {
        let mut written = 0;
        // SAFETY: it reads `rest`, and writes `written`.
        if unsafe {
            WriteConsoleW(
                handle(stream),
                rest.as_ptr(),
                rest.len() as u32,
                &raw mut written,
                std::ptr::null(),
            )
        } == 0
        {
            return Err(io::Error::last_os_error());
        }
        rest = &rest[written as usize..];
    }
    Ok(read)
}

pub fn write(stream: Stream, bytes: &[u8]) -> io::Result<usize> {
    match handle(stream) {
        // The process was started without it.
        handle if handle.is_null() => Ok(bytes.len()),
        handle if terminal::mode(handle).is_some() => write_to_console(stream, bytes),
        // SAFETY: the handle stays open, and this never closes it.
        handle => ManuallyDrop::new(unsafe { File::from_raw_handle(handle) }).write(bytes),
    }
}

pub const fn widen(_: Stream) {}
