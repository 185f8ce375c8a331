//! The command line: one module for each subcommand, and a few that they share.
//!
//! It is a client of the library's public API, and uses nothing else of esojit.

mod allocator;
mod bench;
mod check;
mod console;
mod dump;
mod files;
mod flags;
mod generate;
mod grammar;
mod load;
mod manual;
mod profile;
mod run;
mod session;
mod stats;
mod streams;
mod supervisor;
mod units;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, Parser};

use console::Failure;
use grammar::Cli;

/// Runs the command, and returns its exit status.
pub fn main() -> u8 {
    allocator::prepare();
    let words: Vec<_> = std::env::args_os().collect();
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
