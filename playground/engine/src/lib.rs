//! esojit for the playground. It uses the public library alone. `playground/src/protocol.ts` has the types of
//! the requests and their answers.

#![cfg(target_arch = "wasm32")]

mod describe;
mod host;
mod stepping;

use std::time::Duration;

use esojit::{Diagnostic, Language, Options, Outcome, Program, Tier};
use serde_json::{Value, json};

use host::Channel;

/// A profile lists no more loops.
const MAX_LOOPS: usize = 8;

fn text<'a>(request: &'a Value, key: &str) -> &'a str {
    request[key].as_str().unwrap_or_default()
}

fn language(request: &Value) -> Language {
    Language::from_name(text(request, "language")).expect("the page knows the languages")
}

fn load(request: &Value) -> Result<Program, Diagnostic> {
    Program::compile(language(request), text(request, "source"))
}

fn options(request: &Value) -> Options {
    let mut options = Options::default();
    options.max_memory = request["maxMemory"].as_u64().unwrap_or(options.max_memory);
    options.max_output = request["maxOutput"].as_u64();
    options.max_log = options.max_output;
    options.timeout = request["seconds"].as_u64().map(Duration::from_secs);
    if request["jit"] == false {
        options.tier = Tier::Interpreter;
    }
    options
}

fn problems(request: &Value) -> Value {
    match load(request) {
        Ok(program) => program
            .lint()
            .iter()
            .map(|it| describe::diagnostic(it, false))
            .collect(),
        Err(error) => [&error]
            .into_iter()
            .chain(error.further())
            .map(|it| describe::diagnostic(it, true))
            .collect(),
    }
}

fn check(request: &Value) -> Value {
    let (language, source) = (language(request), text(request, "source"));
    let bytes = source.as_bytes();
    let is_plausible = language.resembles(bytes);
    let seeming = (!is_plausible).then(|| Language::detect(bytes)).flatten();
    json!({
        "problems": problems(request),
        "seeming": seeming.filter(|it| it.resembles(bytes)).map(Language::name),
        "repaired": language.decode(bytes).ok().filter(|it| it != source),
    })
}

/// The language is the one that the name gives, or the content, or else the request's.
fn read(request: &Value, file: &[u8]) -> Value {
    let language = Language::from_path(text(request, "name"))
        .or_else(|| Language::detect(file))
        .unwrap_or_else(|| language(request));
    match language.decode(file) {
        Ok(source) => json!({ "language": language.name(), "source": source }),
        Err(error) => json!({ "error": describe::diagnostic(&error, true) }),
    }
}

fn ran(outcome: &Outcome) -> Value {
    json!({ "end": describe::end(&outcome.end), "regions": outcome.stats.baseline.regions })
}

fn profile(program: &Program, request: &Value) -> Value {
    let profile = program.profile(
        text(request, "input").as_bytes(),
        Channel::Output,
        Channel::Log,
        &options(request),
    );
    let commands = profile.commands.iter().flat_map(|it| {
        [
            it.position.0 as u64,
            it.position.1 as u64,
            it.length as u64,
            it.count,
        ]
    });
    let loops = profile
        .loops
        .iter()
        .take(MAX_LOOPS)
        .map(|it| json!({ "position": it.span.0, "rounds": it.rounds.to_string() }));
    let mut answer = ran(&profile.outcome);
    answer["commands"] = commands.collect();
    answer["loops"] = loops.collect();
    answer
}

#[unsafe(no_mangle)]
extern "C" fn serve() {
    host::respond(|request, file| match text(request, "op") {
        "check" => check(request),
        "read" => read(request, file),
        op @ ("run" | "profile" | "open") => match (op, load(request)) {
            (_, Err(error)) => json!({ "end": describe::refusal(&error), "regions": 0 }),
            ("run", Ok(program)) => ran(&program.run_with_log(
                text(request, "input").as_bytes(),
                Channel::Output,
                Channel::Log,
                &options(request),
            )),
            ("profile", Ok(program)) => profile(&program, request),
            (_, Ok(program)) => stepping::open(program, request),
        },
        _ => stepping::go(request),
    });
}
