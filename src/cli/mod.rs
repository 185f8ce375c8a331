//! The command line: one module for each subcommand, and a few that they share.
//!
//! It is a client of the library's public API, and uses nothing else of esojit.

mod allocator;
mod bench;
mod check;
mod console;
mod debug;
mod dump;
mod files;
mod flags;
mod generate;
mod grammar;
mod load;
mod manual;
mod profile;
mod rpaheui;
mod run;
mod session;
mod stats;
mod streams;
mod supervisor;
mod system;
mod units;

use std::ffi::OsString;
use std::path::Path;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, Parser};

use console::Failure;
use grammar::Cli;

/// Runs the command, and returns its exit status.
pub fn main() -> u8 {
    allocator::prepare();
    if !system::terminal::prepare() {
        anstream::ColorChoice::Never.write_global();
    }
    let words: Vec<_> = std::env::args_os().collect();
    if let Some(error) = mistyped_subcommand(&words) {
        return explain(&error);
    }
    let cli = match Cli::of_file_alone(&words).map_or_else(|| Cli::try_parse_from(&words), Ok) {
        Ok(cli) => cli,
        Err(error) => return explain(&plainer(error)),
    };
    cli.execute().unwrap_or_else(Failure::report)
}

/// Shows a mistake in the usage, or the help or version that was asked for.
fn explain(error: &clap::Error) -> u8 {
    let text = error.render().ansi().to_string();
    if error.use_stderr() {
        console::note(&text);
        return console::USAGE_STATUS;
    }
    console::print(&text).map_or_else(Failure::report, |()| 0)
}

/// clap takes any word after FILE for a misplaced subcommand.
fn plainer(error: clap::Error) -> clap::Error {
    match (error.kind(), error.get(ContextKind::InvalidSubcommand)) {
        (ErrorKind::ArgumentConflict, Some(word)) => {
            let message = format!("unexpected '{word}': give one FILE, and any subcommand first");
            Cli::command().error(ErrorKind::ArgumentConflict, message)
        }
        _ => error,
    }
}

/// clap takes an unknown subcommand for FILE. A word that names no file is more likely a slip.
fn mistyped_subcommand(words: &[OsString]) -> Option<clap::Error> {
    let word = words.get(1)?.to_str()?;
    let is_bare = word
        .bytes()
        .all(|it| it.is_ascii_alphabetic() || it == b'-' || it == b'_');
    if !is_bare || word.starts_with('-') || Path::new(word).exists() {
        return None;
    }
    let mut grammar = Cli::command();
    let names = grammar
        .get_subcommands()
        .map(clap::Command::get_name)
        .chain(["help"]);
    let (slips, meant) = names
        .map(|name| (strsim::damerau_levenshtein(word, name), name))
        .min()?;
    let message = format!("there is no subcommand or file '{word}'; did you mean '{meant}'?");
    let is_slip = (1..=(meant.len() / 3).max(1)).contains(&slips);
    is_slip.then(|| grammar.error(ErrorKind::InvalidSubcommand, message))
}
