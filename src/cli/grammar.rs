//! The subcommands, and which module runs each.

use std::ffi::OsString;

use clap::{ArgAction, CommandFactory, Parser, Subcommand};

use super::console::Failure;
use super::{bench, check, debug, dump, generate, manual, profile, run};

const EXAMPLES: &str = "\
Examples:
  Run a program, or the text itself:
    esojit hello.aheui
    echo 3 4 | esojit -c '방방다망희'
  Interpret only, and show statistics:
    esojit --stats --no-jit primes.hugo
  Run a stranger's program:
    esojit --timeout 2s --max-output 1M x.ahhh
  Type Hsamsniarb at its prompt:
    esojit --lang hsamsniarb
  Time an endless program in each tier:
    esojit bench fib_inf.ahhh --max-output 1G
  See the hot loops:
    esojit profile --html out.html x.aheui
  Step through a program:
    esojit debug x.aheui

Exit status:
  0, or Aheui's own; 1 for an error in the program or in I/O; 2 for bad usage; 3 for a limit reached.";

/// A JIT-compiling runtime for AHHH, Hugo, Aheui, Auld Lang and Hsamsniarb
#[derive(Parser)]
#[command(name = "esojit", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true, arg_required_else_help = true, disable_version_flag = true, max_term_width = 120)]
pub struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    run: run::RunArgs,
    /// Print version
    #[arg(short = 'V', long, visible_short_alias = 'v', action = ArgAction::Version, help_heading = "Options")]
    version: (),
}

#[derive(Subcommand)]
enum Command {
    /// Run a program (the default)
    Run(run::RunArgs),
    /// Time a program in each tier, and check that the outputs agree
    Bench(bench::BenchArgs),
    /// Run a program, then show its hot loops and a heat map
    Profile(profile::ProfileArgs),
    /// Load programs without running them, and warn of likely mistakes
    Check(check::CheckArgs),
    /// Step through a program, forward and backward
    Debug(debug::DebugArgs),
    /// Show a program as IR, bytecode or machine code
    Dump(dump::DumpArgs),
    /// Translate a program to C, and build it
    GenC(generate::CArgs),
    /// Translate a program to LLVM IR, and build it with clang
    GenLlvm(generate::LlvmArgs),
    /// Print the completion script for a shell
    Completions(manual::CompletionArgs),
    /// Print the manual page
    Man,
}

impl Cli {
    /// The meaning of `esojit FILE`. Building the grammar would take longer than a short program.
    pub fn of_file_alone(words: &[OsString]) -> Option<Self> {
        // No subcommand has a dot in its name.
        let is_file = |word: &[u8]| !word.starts_with(b"-") && word.contains(&b'.');
        match words {
            [_, word] if is_file(word.as_encoded_bytes()) => Some(Self {
                command: None,
                version: (),
                run: run::RunArgs::of_file(word.into()),
            }),
            _ => None,
        }
    }

    /// Returns the exit status.
    pub fn execute(self) -> Result<u8, Failure> {
        match self.command.unwrap_or(Command::Run(self.run)) {
            Command::Run(args) => run::main(&args),
            Command::Bench(args) => bench::main(&args),
            Command::Profile(args) => profile::main(&args),
            Command::Check(args) => check::main(&args),
            Command::Debug(args) => debug::main(&args),
            Command::Dump(args) => dump::main(&args),
            Command::GenC(args) => generate::c(&args),
            Command::GenLlvm(args) => generate::llvm(&args),
            Command::Completions(args) => manual::completions(&args, Self::command()),
            Command::Man => manual::man(Self::command()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_alone_means_what_the_grammar_says() {
        let words = |word: &str| ["esojit", word].map(OsString::from);
        let short = Cli::of_file_alone(&words("a.hugo")).unwrap();
        assert_eq!(short.run, Cli::parse_from(words("a.hugo")).run);
        let grammar = Cli::command();
        for word in grammar
            .get_subcommands()
            .map(clap::Command::get_name)
            .chain(["help", "-", "--timeout=1.5"])
        {
            assert!(Cli::of_file_alone(&words(word)).is_none(), "{word}");
        }
    }
}
