//! The ways to run a program, each of which must give the same result.

use std::time::Duration;

use esojit::internal::{self, Instruments, Recording, Streams};
use esojit::{End, Language, Limit, Options, Program, Stats, Tier};

use super::model::{Ending, Observed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// The front end's IR, command by command.
    Plain,
    /// Sketches alone.
    Sketched,
    /// Optimised fragments in bytecode.
    Interpreter,
    /// These four compile on the running thread, with the given threshold.
    Baseline(u32),
    Cranelift(u32),
    CraneliftAlone(u32),
    /// Baseline code that also counts every block, and so runs short of registers.
    Profiled(u32),
    /// Cranelift on its own thread, with frequent polls that now and then wait for it, so that its
    /// code takes over in mid-run however short the program. With an even threshold there is no
    /// baseline.
    Background(u32),
    /// What users get.
    Default,
}

impl Mode {
    /// Every mode, with `threshold` where one applies.
    pub const fn all(threshold: u32) -> [Self; 9] {
        [
            Self::Plain,
            Self::Sketched,
            Self::Interpreter,
            Self::Baseline(threshold),
            Self::Cranelift(threshold),
            Self::CraneliftAlone(threshold),
            Self::Profiled(threshold),
            Self::Background(threshold),
            Self::Default,
        ]
    }

    pub fn options(self) -> Options {
        let mut options = Options::default();
        (options.tier, options.hot_threshold) = match self {
            Self::Plain | Self::Sketched | Self::Interpreter => (Tier::Interpreter, None),
            // Where there is no baseline, Cranelift stands in.
            Self::Baseline(threshold) | Self::Profiled(threshold)
                if !Tier::Baseline.is_available() =>
            {
                (Tier::Cranelift, Some(threshold))
            }
            Self::Baseline(threshold) | Self::Profiled(threshold) => {
                (Tier::Baseline, Some(threshold))
            }
            Self::Cranelift(threshold)
            | Self::CraneliftAlone(threshold)
            | Self::Background(threshold) => (Tier::Cranelift, Some(threshold)),
            Self::Default => (Tier::Cranelift, None),
        };
        options.sync_jit = !matches!(self, Self::Background(_) | Self::Default);
        // Only so that a miscompile ends: no test comes near it.
        options.timeout = Some(Duration::from_secs(60));
        options
    }

    pub fn instruments(self) -> Instruments<'static> {
        Instruments {
            careful_only: self == Self::Plain,
            warmth: match self {
                Self::Sketched => Some(u32::MAX),
                Self::Background(_) | Self::Default => None,
                _ => Some(0),
            },
            must_prove: true,
            skip_baseline: match self {
                Self::Background(threshold) => threshold.is_multiple_of(2),
                _ => matches!(self, Self::CraneliftAlone(_)),
            },
            hurried: matches!(self, Self::Background(_)),
            surveys_early: matches!(
                self,
                Self::Interpreter | Self::Cranelift(_) | Self::Background(_)
            ),
            recording: matches!(self, Self::Profiled(_)).then(Recording::default),
            ..Instruments::default()
        }
    }

    pub fn run_with(
        self,
        program: &Program,
        mut input: &[u8],
        options: &Options,
    ) -> (Vec<u8>, esojit::Outcome) {
        let mut output = Vec::new();
        let streams = Streams {
            input: &mut input,
            output: &mut output,
            log: &mut std::io::sink(),
        };
        let outcome = internal::run(program, streams, options, &mut self.instruments());

        (output, outcome)
    }

    /// Runs `source`, and stops it after `max_output` bytes.
    pub fn observe(
        self,
        language: Language,
        source: &str,
        input: &[u8],
        max_output: u64,
    ) -> (Observed, Stats) {
        let Ok(program) = Program::compile(language, source) else {
            return (
                Observed {
                    output: Vec::new(),
                    ending: Ending::Rejected,
                },
                Stats::default(),
            );
        };
        let mut options = self.options();
        options.max_output = Some(max_output);
        let (output, outcome) = self.run_with(&program, input, &options);
        let ending = match outcome.end {
            End::Exit(status) => Ending::Status(status),
            End::Error(error) => error
                .position()
                .map(|(line, column)| Ending::Error(line, column))
                .unwrap(),
            End::Limit(Limit::Output) => Ending::Unfinished,
            end => panic!("{self:?} ended with {end:?} on:\n{source}"),
        };
        (Observed { output, ending }, outcome.stats)
    }
}
