//! States, breakpoints and replies in words.

use esojit::{Breakpoint, Debugger, Place, State, Storage, StorageKind, Value, When};

use super::command::{self, COMPARISONS};
use super::driver::{Driver, Reply, Rest};
use crate::cli::units;

/// As it would be typed.
pub fn place(place: &Place) -> String {
    match place {
        Place::Register(name) => name.clone(),
        Place::Cell(index) => format!("cell {index}"),
        Place::Storage(name) => format!("storage {name}"),
        _ => format!("{place:?}"),
    }
}

/// As the command that would set it.
pub fn breakpoint(breakpoint: &Breakpoint) -> String {
    match breakpoint {
        Breakpoint::At { line, column, when } => {
            let column = column.map_or(String::new(), |it| format!(":{it}"));
            let when = match when {
                When::Count(count) => format!(" count {count}"),
                When::Holds(what, comparison, number) => {
                    let sign = COMPARISONS
                        .iter()
                        .find(|it| it.1 == *comparison)
                        .map_or("?", |it| it.0);
                    format!(" if {} {sign} {number}", place(what))
                }
                _ => String::new(),
            };
            format!("break {line}{column}{when}")
        }
        Breakpoint::Watch(what) => format!("watch {}", place(what)),
        _ => format!("{breakpoint:?}"),
    }
}

fn numbered(number: u32, debugger: &Debugger) -> String {
    let found = debugger.breakpoints().find(|it| it.0 == number);
    format!(
        "breakpoint {number} ({})",
        found.map_or(String::new(), |it| breakpoint(it.1))
    )
}

/// Why a motion has ended, unless that goes without saying.
pub fn rest(rest: &Rest, driver: &Driver) -> Option<String> {
    Some(match rest {
        Rest::Arrived => return None,
        Rest::Breakpoint(number) => format!("stopped by {}", numbered(*number, &driver.debugger)),
        Rest::Start => "this is the start".into(),
        Rest::Input => "the program waits for input".into(),
        Rest::Endless => "the program goes round for ever, and meets no command".into(),
        Rest::Exit(status) => format!("the program has ended with status {status}"),
        Rest::Failed(failure) => failure.message.clone(),
        Rest::Interrupted | Rest::TimedOut if driver.is_going_back => {
            "paused in the middle of a replay, which may be earlier than was asked for".into()
        }
        Rest::Interrupted => "paused".into(),
        Rest::TimedOut => "paused (--timeout)".into(),
    })
}

fn row(values: impl IntoIterator<Item = impl ToString>) -> String {
    values
        .into_iter()
        .map(|it| it.to_string())
        .collect::<Vec<_>>()
        .join(" ")
}

fn storage(storage: &Storage) -> String {
    let Storage { name, values, .. } = storage;
    let (all, length) = (
        row(values.iter().map(|it| &it.1)),
        storage.length.unwrap_or(0),
    );
    match (storage.kind, length > values.len()) {
        (StorageKind::Cells, _) => {
            let is_shown =
                |it: &&(usize, Value)| it.1 != Value::Number(0) || Some(it.0) == storage.cursor;
            let cells = values
                .iter()
                .filter(is_shown)
                .map(|(index, value)| format!("{index}={value}"));
            format!("{name} [{}]", row(cells))
        }
        (_, false) => format!("{name} [{all}]"),
        (StorageKind::Queue, _) => format!(
            "{name} [{all} ...] ({} values)",
            units::count(length as u64)
        ),
        _ => format!(
            "{name} [... {all}] ({} values)",
            units::count(length as u64)
        ),
    }
}

pub fn registers(state: &State) -> String {
    let all: Vec<_> = state
        .registers
        .iter()
        .map(|(name, value)| format!("{name} {value}"))
        .collect();
    all.join("  ")
}

/// Whole lines, or nothing.
pub fn reply(reply: &Reply, debugger: &mut Debugger) -> String {
    let lines = match reply {
        Reply::Set(number) => vec![format!("set {}", numbered(*number, debugger))],
        Reply::Deleted(numbers) if !numbers.is_empty() => vec![format!("deleted {}", row(numbers))],
        Reply::Breakpoints if debugger.breakpoints().next().is_some() => debugger
            .breakpoints()
            .map(|(number, it)| format!("{number}: {}", breakpoint(it)))
            .collect(),
        Reply::Deleted(_) | Reply::Breakpoints => vec!["there are no breakpoints".into()],
        Reply::State => {
            let state = debugger.state();
            [registers(&state)]
                .into_iter()
                .chain(state.storages.iter().map(storage))
                .collect()
        }
        Reply::Values(what, values) if values.is_empty() => vec![format!("{}: empty", place(what))],
        Reply::Values(what, values) => vec![format!("{}: {}", place(what), row(values))],
        Reply::Help => return command::help(),
        Reply::Moving | Reply::Fed | Reply::Play(_) | Reply::Quit => Vec::new(),
    };
    lines.into_iter().map(|it| it + "\n").collect()
}
