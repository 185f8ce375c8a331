//! The command line: one module for each subcommand, and a few that they share.

mod args;
mod console;
mod dump;
mod files;
mod generate;
mod load;
mod run;
mod session;
mod stats;
mod streams;
mod supervisor;
mod units;

use clap::Parser;

use args::{Cli, Command};
use console::Failure;

/// Runs the command, and returns its exit status.
pub fn main() -> u8 {
    let cli = Cli::parse();
    let result = match cli.command.unwrap_or(Command::Run(cli.run)) {
        Command::Run(args) => run::main(&args),
        Command::GenC(args) => generate::c(&args),
        Command::GenLlvm(args) => generate::llvm(&args),
        Command::Dump(args) => dump::main(&args),
    };
    result.unwrap_or_else(Failure::report)
}
