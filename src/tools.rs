//! What can be done with a program besides running it.

use std::io::{self, Read, Write};
use std::ops::Range;

use crate::dump::{Lister, Stage};
use crate::emit::{self, Standalone};
use crate::lang::Form;
use crate::options::{Cancel, Options, Tier};
use crate::outcome::{End, Outcome};
use crate::profile::{Profile, twins};
use crate::program::Program;
use crate::runtime::Streams;
use crate::source::Diagnostic;
use crate::stats::Stats;
use crate::vm::{Compiled, Instruments};

/// Machine code that has just been installed. See [`Program::run_observed`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NativeCode {
    /// Which tier made it.
    pub tier: Tier,
    /// The number of its region. Code of a higher tier for the same region has the same.
    pub region: u32,
    /// The line and column where it is entered.
    pub position: (usize, usize),
    /// Where it lies in this process.
    pub addresses: Range<usize>,
}

impl Program {
    /// What is legal but probably not meant, with the [`warnings`](Self::warnings), in order of
    /// position.
    ///
    /// ```
    /// # use esojit::{Language, Program};
    /// let program = Program::compile(Language::Hugo, "1 65 . 1 +")?;
    /// assert_eq!(program.lint()[0].code(), "no-label-zero");
    /// # Ok::<(), esojit::Diagnostic>(())
    /// ```
    #[must_use]
    pub fn lint(&self) -> Vec<Diagnostic> {
        let found = self
            .loaded
            .lint()
            .into_iter()
            .map(|problem| self.spanning(problem).locate(&self.source));
        let mut all: Vec<_> = self.warnings().iter().cloned().chain(found).collect();
        all.sort_by_key(Diagnostic::position);
        all
    }

    /// The file of this program in one of Aheui's linear forms.
    ///
    /// ```
    /// # use esojit::{Form, Language, Program};
    /// let bytecode = Program::compile(Language::Aheui, "밝희")?.convert(Form::Bytecode)?;
    /// let loaded = Program::compile(Language::AheuiBytecode, bytecode)?;
    /// assert!(loaded.text().split_whitespace().eq(["push", "7", "halt"]));
    /// # Ok::<(), esojit::Diagnostic>(())
    /// ```
    ///
    /// # Errors
    ///
    /// With the code `not-aheui` for another language, and `too-large` beyond 2^24 instructions.
    pub fn convert(&self, form: Form) -> Result<Vec<u8>, Diagnostic> {
        self.loaded.convert(form, &self.source)
    }

    /// One self-contained file of C or LLVM IR that does what this program does.
    ///
    /// ```
    /// # use esojit::{Dialect, Language, Program, Standalone};
    /// let program = Program::compile(Language::Hugo, "0 65 . 1 +")?;
    /// assert!(program.generate(&Standalone::new(Dialect::C))?.contains("int main(void)"));
    /// # Ok::<(), esojit::Diagnostic>(())
    /// ```
    ///
    /// # Errors
    ///
    /// With the code `too-large`, if it has more paths than a compiler could cope with.
    pub fn generate(&self, standalone: &Standalone) -> Result<String, Diagnostic> {
        emit::generate(self.language(), &*self.loaded, &self.source, standalone)
    }

    /// Runs it as [`run_with_log`](Self::run_with_log) does, and samples where its time goes.
    /// Meanwhile a second thread runs it on the same input and counts every command, so it takes twice the
    /// memory.
    ///
    /// ```
    /// # use std::io::{empty, sink};
    /// # use esojit::{Language, Options, Program};
    /// // Counts cell 0 up to 500.
    /// let program = Program::compile(Language::Hugo, "0 0 & 1 + 0 $ 0 & 500 = +")?;
    /// let profile = program.profile(empty(), sink(), sink(), &Options::default());
    /// assert_eq!(profile.loops[0].rounds, 500);
    /// # Ok::<(), esojit::Diagnostic>(())
    /// ```
    pub fn profile(
        &self,
        mut input: impl Read,
        mut output: impl Write,
        mut log: impl Write,
        options: &Options,
    ) -> Profile {
        let streams = Streams {
            input: &mut input,
            output: &mut output,
            log: &mut log,
        };
        let once = |streams: Streams, options: &Options, instruments: &mut Instruments| {
            self.run_instrumented(streams, options, instruments)
        };
        Profile::new(
            &*self.loaded,
            &self.source,
            twins::run(&once, streams, options),
        )
    }

    /// Runs it as [`run_with_log`](Self::run_with_log) does, and tells `observer` of all machine
    /// code, as a system profiler needs. None is freed before the end, so no address has two
    /// meanings.
    pub fn run_observed(
        &self,
        mut input: impl Read,
        mut output: impl Write,
        mut log: impl Write,
        options: &Options,
        mut observer: impl FnMut(NativeCode),
    ) -> Outcome {
        let mut tell = |compiled: &Compiled| {
            observer(NativeCode {
                tier: compiled.tier,
                region: compiled.region,
                position: self
                    .source
                    .locate(self.loaded.block(compiled.root, false).position()),
                addresses: compiled.code.addresses(),
            });
        };
        let streams = Streams {
            input: &mut input,
            output: &mut output,
            log: &mut log,
        };
        let mut instruments = Instruments {
            keeps_code: true,
            on_compile: Some(&mut tell),
            ..Instruments::default()
        };
        self.run_instrumented(streams, options, &mut instruments)
    }

    /// Writes its code at `stage` to `listing`, with source positions.
    ///
    /// A stage that needs a run makes one with `input`, `log` and `options`, and drops its output.
    /// The outcome is that run's, or else [`End::Exit`] with 0. It is [`End::Output`] if `listing`
    /// fails, and an error with the code `too-large` if there is too much to list.
    ///
    /// ```
    /// # use std::io::{empty, sink};
    /// # use esojit::{End, Language, Options, Program, Stage};
    /// let program = Program::compile(Language::Hugo, "0 65 . 1 +")?;
    /// let mut listing = Vec::new();
    /// let outcome = program.dump(Stage::Ir, empty(), &mut listing, sink(), &Options::default());
    /// assert!(matches!(outcome.end, End::Exit(0)) && listing.starts_with(b"@0:"));
    /// # Ok::<(), esojit::Diagnostic>(())
    /// ```
    pub fn dump(
        &self,
        stage: Stage,
        mut input: impl Read,
        mut listing: impl Write,
        mut log: impl Write,
        options: &Options,
    ) -> Outcome {
        let lister = Lister {
            loaded: &*self.loaded,
            source: &self.source,
        };
        let text = match stage {
            Stage::Ir => lister.blocks(),
            Stage::Bytecode => lister.bytecode(),
            _ => {
                let streams = Streams {
                    input: &mut input,
                    output: &mut io::sink(),
                    log: &mut log,
                };
                return self.dump_regions(&lister, stage, streams, &mut listing, options);
            }
        };
        let end = match text.map(|text| listing.write_all(text.as_bytes())) {
            Ok(Ok(())) => End::Exit(0),
            Ok(Err(error)) => End::Output(error),
            Err(too_large) => End::Error(too_large),
        };
        Outcome {
            end,
            stats: Stats::default(),
        }
    }

    fn dump_regions(
        &self,
        lister: &Lister,
        stage: Stage,
        streams: Streams,
        listing: &mut dyn Write,
        options: &Options,
    ) -> Outcome {
        let cancel = options
            .cancel
            .as_ref()
            .map_or_else(Cancel::new, Cancel::child);
        // Otherwise a short run would end before Cranelift had anything to show.
        let options = Options {
            sync_jit: true,
            cancel: Some(cancel.clone()),
            ..options.clone()
        };
        let mut failure = None;
        let mut show = |compiled: &Compiled| {
            let Some(text) = lister.region(stage, compiled) else {
                return;
            };
            if let Err(error) = listing.write_all(text.as_bytes()) {
                cancel.cancel();
                failure = Some(error);
            }
        };
        let mut instruments = Instruments {
            listed: true,
            skip_baseline: stage == Stage::Clif,
            on_compile: Some(&mut show),
            ..Instruments::default()
        };
        let outcome = self.run_instrumented(streams, &options, &mut instruments);
        Outcome {
            end: failure.map_or(outcome.end, End::Output),
            ..outcome
        }
    }
}
