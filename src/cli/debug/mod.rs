//! `esojit debug`.
//!
//! [`command`] reads what is typed, [`driver`] carries it out, and [`words`] describes the result.
//! [`screen`] and [`lines`] are the two faces, and the second has a [`json`] form.

mod command;
mod driver;
mod feed;
mod index;
mod json;
mod lines;
mod screen;
mod words;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;

use super::console::Failure;
use super::flags::{LimitArgs, ProgramArgs, TierArgs};
use super::system::terminal;
use super::{load, supervisor, units};
use driver::Driver;
use feed::Feed;

#[derive(Args)]
#[command(after_help = command::help())]
pub struct DebugArgs {
    #[command(flatten)]
    program: ProgramArgs,
    /// Take the program's input from this file
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Read commands line by line, even at a terminal
    #[arg(long)]
    plain: bool,
    /// Answer each command with one line of JSON
    #[arg(long)]
    json: bool,
    /// When commands are piped in, pause for the command `input` where input would have ended
    #[arg(long, conflicts_with = "input")]
    wait_for_input: bool,
    #[command(flatten)]
    tiers: TierArgs,
    /// Pause any command after this long, as 10, 2.5s or 200ms
    #[arg(long, value_name = "TIME", value_parser = units::parse_seconds, help_heading = "Limits")]
    timeout: Option<Duration>,
    /// The most memory for tape, storages and big integers, as 4096, 64K or 2G
    #[arg(long, value_name = "SIZE", default_value = "2G", value_parser = units::parse_size, help_heading = "Limits")]
    max_memory: u64,
    /// Stop at the command that would print more than this
    #[arg(long, value_name = "SIZE", value_parser = units::parse_size, help_heading = "Limits")]
    max_output: Option<u64>,
}

pub fn main(args: &DebugArgs) -> Result<u8, Failure> {
    if [&args.program.file, &args.input]
        .iter()
        .any(|it| it.as_deref() == Some(Path::new("-")))
    {
        return Err(Failure::usage(
            "standard input is for the debugger's commands; give a file in place of `-`",
        ));
    }
    let named = load::load(&args.program)?;
    let is_typed = io::stdin().is_terminal();
    let feed = match &args.input {
        Some(path) => Feed::open(path, args.max_memory)?,
        None if is_typed || args.wait_for_input => Feed::Asked,
        None => Feed::Given,
    };
    let limits = LimitArgs {
        timeout: args.timeout,
        max_memory: args.max_memory,
        max_output: args.max_output,
        max_log: None,
    };
    let driver = Driver::new(named, &args.tiers, limits, feed)?;
    supervisor::catch_interruptions();
    let is_dumb = std::env::var_os("TERM").is_some_and(|it| it == "dumb") || !terminal::prepare();
    if is_typed && io::stdout().is_terminal() && !(args.plain || args.json || is_dumb) {
        screen::run(driver)
    } else {
        lines::run(driver, args.json, is_typed)
    }
    .map(|()| 0)
}
