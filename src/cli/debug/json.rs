//! The answer to a command as one line of JSON. Its output comes first, and is written as it is made.

use std::io::{self, Write};

use encoding_rs::{Decoder, UTF_8};
use esojit::{Debugger, State, Storage, Value};
use serde_json::{Map, Value as Json, json};

use super::driver::{Reply, Rest};
use super::words;

/// The members that only some answers have.
pub type Extra = Vec<(&'static str, Json)>;

/// Writes the program's output as the inside of a string. A character that has been printed in part waits
/// for a later answer.
pub struct Answers<W> {
    to: W,
    decoder: Decoder,
    is_open: bool,
}

impl<W: Write> Answers<W> {
    pub fn new(to: W) -> Self {
        Self {
            to,
            decoder: UTF_8.new_decoder_without_bom_handling(),
            is_open: false,
        }
    }

    /// Takes it that what has been printed ends with these bytes.
    pub fn restart(&mut self, printed: &[u8]) {
        self.decoder = UTF_8.new_decoder_without_bom_handling();
        let last = &printed[printed.len().saturating_sub(char::MAX_LEN_UTF8)..];
        let _ = self.decoder.decode_to_utf8(last, &mut [0; 32], false);
    }

    fn add(&mut self, bytes: &[u8], is_last: bool) -> io::Result<()> {
        if !std::mem::replace(&mut self.is_open, true) {
            self.to.write_all(b"{\"output\":\"")?;
        }
        let mut text = String::with_capacity(3 * bytes.len() + 16);
        let _ = self.decoder.decode_to_string(bytes, &mut text, is_last);
        let string = serde_json::to_vec(&text)?;
        self.to.write_all(&string[1..string.len() - 1])
    }

    /// Ends the answer.
    pub fn close(&mut self, debugger: &mut Debugger, extra: Extra) -> io::Result<()> {
        let has_ended = debugger.status().is_some();
        self.add(&[], has_ended)?;
        if has_ended {
            self.restart(&[]);
        }
        self.is_open = false;
        let now = debugger.state();
        let usual = [
            ("line", now.position.0.into()),
            ("column", now.position.1.into()),
            ("steps", now.steps.into()),
            ("status", debugger.status().into()),
            ("state", state(&now)),
        ];
        let members: Map<_, _> = usual
            .into_iter()
            .chain(extra)
            .map(|(key, value)| (key.into(), value))
            .collect();
        writeln!(self.to, "\",{}", &Json::from(members).to_string()[1..])?;
        self.to.flush()
    }
}

impl<W: Write> Write for Answers<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.add(bytes, false).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn value(value: &Value) -> Json {
    match *value {
        Value::Empty => Json::Null,
        Value::Number(number) => number.into(),
        Value::Huge { bits, is_negative } => json!({ "bits": bits, "negative": is_negative }),
        _ => value.to_string().into(),
    }
}

fn storage(storage: &Storage) -> Json {
    json!({
        "name": storage.name,
        "kind": storage.kind.name(),
        "length": storage.length,
        "cursor": storage.cursor,
        "indices": storage.values.iter().map(|it| it.0).collect::<Json>(),
        "values": storage.values.iter().map(|it| value(&it.1)).collect::<Json>(),
    })
}

fn state(state: &State) -> Json {
    let registers: Map<_, _> = state
        .registers
        .iter()
        .map(|(name, it)| ((*name).into(), value(it)))
        .collect();
    json!({
        "registers": registers,
        "direction": state.direction,
        "storages": state.storages.iter().map(storage).collect::<Json>(),
    })
}

pub fn rest(rest: &Rest) -> Extra {
    let (reason, more) = match rest {
        Rest::Arrived => ("step", None),
        Rest::Breakpoint(number) => ("breakpoint", Some(("breakpoint", (*number).into()))),
        Rest::Start => ("start", None),
        Rest::Input => ("input", None),
        Rest::Endless => ("endless", None),
        Rest::Exit(_) => ("end", None),
        Rest::Failed(failure) => (
            if failure.status == 1 {
                "error"
            } else {
                "limit"
            },
            Some(("message", failure.message.as_str().into())),
        ),
        Rest::Interrupted => ("interrupted", None),
        Rest::TimedOut => ("timeout", None),
    };
    [("reason", reason.into())]
        .into_iter()
        .chain(more)
        .collect()
}

pub fn reply(reply: &Reply, debugger: &mut Debugger) -> Extra {
    let listed = |(number, it)| json!({ "number": number, "command": words::breakpoint(it) });
    vec![match reply {
        Reply::Set(number) => ("breakpoint", (*number).into()),
        Reply::Deleted(numbers) => ("deleted", numbers.as_slice().into()),
        Reply::Breakpoints => ("breakpoints", debugger.breakpoints().map(listed).collect()),
        Reply::Values(_, values) => ("values", values.iter().map(value).collect()),
        Reply::Help => ("message", words::reply(reply, debugger).into()),
        _ => return Vec::new(),
    }]
}
