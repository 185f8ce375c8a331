//! Passes JSON to and from the host. It writes a request where [`reserve`] says, and then calls `serve`.

use std::cell::RefCell;

use serde_json::Value;

/// What bytes for the host are.
#[repr(u32)]
pub enum Channel {
    Answer,
    Output,
    Panic,
}

#[link(wasm_import_module = "esojit")]
unsafe extern "C" {
    fn receive(channel: Channel, bytes: *const u8, length: usize);
}

thread_local! {
    static REQUEST: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

pub fn send(channel: Channel, bytes: &[u8]) {
    // SAFETY: the host only reads the bytes.
    unsafe { receive(channel, bytes.as_ptr(), bytes.len()) }
}

#[unsafe(no_mangle)]
extern "C" fn reserve(length: usize) -> *mut u8 {
    REQUEST.with_borrow_mut(|request| {
        request.resize(length, 0);
        request.as_mut_ptr()
    })
}

/// Sends what `answer` makes of the request.
pub fn respond(answer: impl FnOnce(&Value) -> Value) {
    std::panic::set_hook(Box::new(|panic| {
        send(Channel::Panic, panic.to_string().as_bytes());
    }));
    let request = serde_json::from_slice(&REQUEST.take()).expect("the host sends JSON");
    send(Channel::Answer, answer(&request).to_string().as_bytes());
}
