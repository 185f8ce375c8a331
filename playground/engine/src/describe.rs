//! The library's results as JSON. An integer that may pass 2^53 is a string.

use esojit::{Diagnostic, End, Limit, State, Storage};
use serde_json::{Value, json};

pub fn diagnostic(it: &Diagnostic, is_error: bool) -> Value {
    let code = it
        .run_error()
        .map_or(it.code().into(), |error| format!("{error:?}"));
    json!({ "position": it.position(), "isError": is_error, "code": code, "message": it.message(), "help": it.help() })
}

/// The end of a program that has not loaded.
pub fn refusal(error: &Diagnostic) -> Value {
    json!({ "kind": "error", "diagnostic": diagnostic(error, true) })
}

pub fn end(end: &End) -> Value {
    match end {
        End::Exit(status) => json!({ "kind": "exit", "status": status }),
        End::Error(error) => refusal(error),
        End::Limit(Limit::Time) => json!({ "kind": "time" }),
        End::Limit(Limit::Output | Limit::Log) => json!({ "kind": "output" }),
        _ => json!({ "kind": "memory" }),
    }
}

fn storage(it: &Storage) -> Value {
    let values: Value = it
        .values
        .iter()
        .map(|(index, value)| json!([index, value.to_string()]))
        .collect();
    json!({ "name": it.name, "kind": it.kind.name(), "length": it.length, "cursor": it.cursor, "values": values })
}

pub fn state(it: &State) -> Value {
    json!({
        "steps": it.steps.to_string(),
        "position": it.position,
        "length": it.length,
        "direction": it.direction,
        "registers": it.registers.iter().map(|(name, value)| json!([name, value.to_string()])).collect::<Value>(),
        "storages": it.storages.iter().map(storage).collect::<Value>(),
    })
}
