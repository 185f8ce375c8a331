//! One run of a program on the standard streams, as `run`, `profile` and `dump` make it.

use std::io::{self, IsTerminal};

use esojit::{End, Language, Limit, Options, Outcome};

use super::console::{self, Failure};
use super::flags::{LimitArgs, ProgramArgs, TierArgs};
use super::load::{self, Named};
use super::system::terminal;
use super::{allocator, supervisor, units};

pub struct Session<'a> {
    pub named: Named,
    pub options: Options,
    limits: &'a LimitArgs,
}

impl<'a> Session<'a> {
    /// Starts the clock, then loads the program.
    pub fn open(
        program: &ProgramArgs,
        tiers: &TierArgs,
        limits: &'a LimitArgs,
    ) -> Result<Self, Failure> {
        let mut options = start_clock(limits);
        tiers.apply(&mut options);
        Ok(Self {
            named: load::load(program)?,
            options,
            limits,
        })
    }

    /// Readies the signals and the terminal for a run, which [`stop_clock`] must follow. It
    /// `prints` if its output goes to standard output.
    pub fn prepare(&mut self, prints: bool) {
        supervisor::catch_signals();
        self.options.interactive = match self.named.program.language() {
            Language::Hsamsniarb if prints && io::stdout().is_terminal() => {
                terminal::read_single_keys().is_ok()
            }
            Language::Hsamsniarb => false,
            _ => io::stdin().is_terminal(),
        };
    }

    /// Says why the run ended, unless that needs no saying, and returns the exit status.
    pub fn report(&self, end: &End) -> u8 {
        verdict(&self.named.name, end, self.limits).unwrap_or_else(Failure::report)
    }

    /// The exit status alone.
    pub fn status(&self, end: &End) -> u8 {
        verdict(&self.named.name, end, self.limits).unwrap_or_else(|failure| failure.status)
    }

    /// Ends as the run did: by its signal if there was one, and else with `status`.
    pub fn close(self, status: u8) -> u8 {
        supervisor::pass_on_signal();
        status
    }
}

/// Options with these limits, for work whose time counts from now until [`stop_clock`].
pub fn start_clock(limits: &LimitArgs) -> Options {
    let mut options = limits.options();
    options.cancel = Some(supervisor::cancel().clone());
    if let Some(deadline) = options.deadline {
        supervisor::end_at(
            deadline,
            console::styled_for_error(&over_limit(Limit::Time, limits).text),
        );
    }
    options
}

/// Ends the watch over a run.
pub fn stop_clock(mut outcome: Outcome) -> Outcome {
    supervisor::stand_down();
    if matches!(outcome.end, End::Cancelled) && allocator::was_refused() {
        outcome.end = End::Limit(Limit::SystemMemory);
    }
    outcome
}

/// The status of a run that ended quietly, or else what to say.
pub fn verdict(name: &str, end: &End, limits: &LimitArgs) -> Result<u8, Failure> {
    match end {
        End::Error(diagnostic) => Err(Failure::program(name, diagnostic)),
        End::Limit(limit) => Err(over_limit(*limit, limits)),
        End::Input(error) => Err(Failure::io("cannot read the input", error)),
        End::Output(error) => console::excuse_closed_pipe(error).map(|()| 0),
        _ => Ok(end.status()),
    }
}

pub fn over_limit(limit: Limit, limits: &LimitArgs) -> Failure {
    let memory = units::size(limits.max_memory);
    let message = match limit {
        Limit::Time => {
            format!(
                "stopped after {} s (--timeout)",
                limits.timeout.unwrap_or_default().as_secs_f64()
            )
        }
        Limit::Output => {
            format!(
                "stopped after {} bytes of output (--max-output)",
                limits.max_output.unwrap_or_default()
            )
        }
        Limit::Log => {
            format!(
                "stopped after {} bytes of log (--max-log)",
                limits.max_log.unwrap_or_default()
            )
        }
        Limit::SystemMemory => {
            format!(
                "out of memory: the system refused more, short of the limit of {memory} (--max-memory)"
            )
        }
        _ => format!("out of memory: the program needs more than {memory} (--max-memory)"),
    };
    Failure::new(3, message)
}
