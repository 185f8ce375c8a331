//! One run of a program on the standard streams, as `run`, `profile` and `dump` make it.

use std::io::{self, IsTerminal, Write};

use esojit::internal::{self, Instruments, Streams};
use esojit::{End, Language, Limit, Options, Outcome};

use super::args::{LimitArgs, ProgramArgs, TierArgs};
use super::console::{self, Failure};
use super::load::{self, Named};
use super::streams::{Input, Output};
use super::supervisor::Supervisor;
use super::units;

pub struct Session<'a> {
    pub named: Named,
    pub options: Options,
    limits: &'a LimitArgs,
    supervisor: Supervisor,
}

impl<'a> Session<'a> {
    /// Starts the clock, then loads the program.
    pub fn open(program: &ProgramArgs, tiers: &TierArgs, limits: &'a LimitArgs) -> Result<Self, Failure> {
        let mut options = limits.options();
        tiers.apply(&mut options);
        let supervisor =
            Supervisor::new(options.deadline.map(|deadline| (deadline, over_limit(Limit::Time, limits))));
        options.cancel = Some(supervisor.cancel());
        Ok(Self { named: load::load(program)?, options, limits, supervisor })
    }

    /// Runs the program. Its output goes to `output` if there is one, and else to standard output.
    pub fn run<'i>(&'i self, output: Option<&mut dyn Write>, instruments: &mut Instruments<'i>) -> Outcome {
        instruments.on_poll = Some(Box::new(|| self.supervisor.catch_signals()));
        if instruments.recording.is_some() || self.options.measure_time {
            // There is a report to make, however early the signal comes.
            self.supervisor.catch_signals();
        }
        let mut options = self.options.clone();
        options.interactive = match self.named.program.language() {
            Language::Hsamsniarb => {
                output.is_none() && io::stdout().is_terminal() && self.supervisor.read_single_keys().is_ok()
            }
            _ => io::stdin().is_terminal(),
        };
        let mut standard = Output::new(&self.supervisor);
        let output: &mut dyn Write = match output {
            Some(output) => output,
            None => &mut standard,
        };
        let streams = Streams { input: &mut Input, output, log: &mut io::stderr() };
        let outcome = internal::run(&self.named.program, streams, &options, instruments);
        self.supervisor.stand_down();
        outcome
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
        self.supervisor.pass_on_signal();
        status
    }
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

fn over_limit(limit: Limit, limits: &LimitArgs) -> Failure {
    let memory = units::size(limits.max_memory);
    let message = match limit {
        Limit::Time => {
            format!("stopped after {} s (--timeout)", limits.timeout.unwrap_or_default().as_secs_f64())
        }
        Limit::Output => {
            format!("stopped after {} bytes of output (--max-output)", limits.max_output.unwrap_or_default())
        }
        Limit::SystemMemory => {
            format!("out of memory: the system refused more, short of the limit of {memory} (--max-memory)")
        }
        _ => format!("out of memory: the program needs more than {memory} (--max-memory)"),
    };
    Failure::new(3, message)
}
