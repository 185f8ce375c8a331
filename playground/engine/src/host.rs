//! Passes JSON to and from the host. It writes a request where [`reserve`] says, and then calls `serve`. Any
//! bytes after the JSON are a file's.

use std::cell::RefCell;
use std::io::{self, Write};

use serde_json::Value;

/// What bytes for the host are.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Channel {
    Answer,
    Output,
    Log,
    Panic,
}

#[link(wasm_import_module = "esojit")]
unsafe extern "C" {
    fn receive(channel: Channel, bytes: *const u8, length: usize);
}

thread_local! {
    static REQUEST: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

fn send(channel: Channel, bytes: &[u8]) {
    // SAFETY: the host only reads the bytes.
    unsafe { receive(channel, bytes.as_ptr(), bytes.len()) }
}

impl Write for Channel {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        send(*self, bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[unsafe(no_mangle)]
extern "C" fn reserve(length: usize) -> *mut u8 {
    REQUEST.with_borrow_mut(|request| {
        request.resize(length, 0);
        request.as_mut_ptr()
    })
}

/// Sends what `answer` makes of the request and its file.
pub fn respond(answer: impl FnOnce(&Value, &[u8]) -> Value) {
    std::panic::set_hook(Box::new(|panic| {
        send(Channel::Panic, panic.to_string().as_bytes());
    }));
    let bytes = REQUEST.take();
    let mut values = serde_json::Deserializer::from_slice(&bytes).into_iter();
    let request = values
        .next()
        .and_then(Result::ok)
        .expect("the host sends JSON");
    send(
        Channel::Answer,
        answer(&request, &bytes[values.byte_offset()..])
            .to_string()
            .as_bytes(),
    );
}
