//! Holds random programs in every mode against the models, inside WebAssembly. `playground/test/` runs it.

#![cfg(target_arch = "wasm32")]
#![allow(
    dead_code,
    reason = "it shares its modules with the playground and the native tests"
)]

#[path = "../src/host.rs"]
mod host;
#[path = "../../../tests/support/mod.rs"]
mod support;

use esojit::Language;
use serde_json::Value;
use support::{differential, generate};

/// Answers with the names of what the program of a seed has reached in a generated module, or fails.
#[unsafe(no_mangle)]
extern "C" fn serve() {
    host::respond(|request, _| {
        let language = request["language"]
            .as_str()
            .and_then(Language::from_name)
            .unwrap();
        let case = generate::case(
            language,
            &generate::choices(request["seed"].as_u64().unwrap()),
        );
        let runs = differential::compare(&case)
            .unwrap_or_else(|problem| panic!("{problem} on:\n{}", case.source));
        let compiled = runs.iter().filter(|it| it.baseline.entries > 0);
        let counts = compiled.flat_map(|it| it.rewrites().chain(it.exits()));
        counts
            .filter(|it| it.1 > 0)
            .map(|it| it.0)
            .collect::<Value>()
    });
}
